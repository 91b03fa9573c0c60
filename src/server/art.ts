import { readFile, realpath, stat } from "node:fs/promises";
import { extname, resolve } from "node:path";
import { fillTemplate } from "../collection/template.js";
import type { Token } from "../collection/token.js";
import { mediaTypeOf } from "../export/media.js";
import { firstBytes } from "../services/ipfs/gateway.js";
import { serviceUrl, under } from "../services/service-url.js";
import { CarStore } from "../services/ipfs/store.js";
import { dataOf, encodePath, parseIpfsUri, schemeOf } from "../services/ipfs/uri.js";
import { valueText } from "../traits/codec.js";
import type { Entry } from "./chain-mirror.js";
import { placeholderOf } from "./placeholder-art.js";

/** An image, or where the browser is to get it. The server itself never follows a link. */
export type Art = { type: string; bytes: string | Uint8Array } | { url: string };

const SVG = "image/svg+xml";
const MOST_BYTES = 64 << 20;

/** The gateway that `--gateway` names. */
export function parseGateway(text: string): URL {
  return serviceUrl(text, "--gateway", /\/ipfs$/);
}

/** Finds the pictures that a collection's links name: in the link, on disk, in the folder's CAR files or elsewhere. */
export class ArtFinder {
  readonly #dir: string;
  readonly #gateway: URL | undefined;
  #store: CarStore;

  constructor(dir: string, gateway?: URL) {
    this.#dir = dir;
    this.#gateway = gateway;
    this.#store = new CarStore(dir);
  }

  /** `text` is that of the JSON which is served. Undefined if the token has no picture that can be shown. */
  async ofToken(entry: Entry, { image, image_data }: Token["text"]): Promise<Art | undefined> {
    const linked = image === undefined ? undefined : await this.#find(image, () => localPathOf(entry, image));
    return linked ?? (image_data === undefined ? undefined : { type: SVG, bytes: image_data });
  }

  /** The picture at a link in `collection.json`. */
  async ofCollection(link: string | undefined): Promise<Art | undefined> {
    return link === undefined ? undefined : this.#find(link, () => link);
  }

  /** Looks for the folder's CAR files anew, as is needed after `nft publish`. */
  async reopen(): Promise<void> {
    const old = this.#store;
    this.#store = new CarStore(this.#dir);
    await old.close();
  }

  close(): Promise<void> {
    return this.#store.close();
  }

  // A missing file, a malformed link and a damaged archive all come to the same: there is nothing to show.
  async #find(link: string, localPath: () => string | undefined): Promise<Art | undefined> {
    const scheme = schemeOf(link);
    try {
      if (scheme === "http" || scheme === "https") return { url: new URL(link).href };
      if (scheme === "data") return imageOf(mediaTypeOf(link), await dataOf(link));
      if (scheme === "ipfs") return await this.#onIpfs(link);
      const path = scheme === undefined ? localPath() : undefined;
      return path === undefined ? undefined : await this.#onDisk(path);
    } catch {
      return undefined;
    }
  }

  async #onIpfs(link: string): Promise<Art | undefined> {
    const path = parseIpfsUri(link);
    const content = await this.#store.open(path);
    if (content === undefined) {
      const route = `/ipfs/${encodePath([path.root.toString(), ...path.names].join("/"))}`;
      return this.#gateway && { url: under(this.#gateway, route).href };
    }
    const bytes = await firstBytes(content, MOST_BYTES);
    return bytes.length > MOST_BYTES ? undefined : imageOf(mediaTypeOf(link), bytes);
  }

  // An import may leave the art beside the folder, so a link may lead out of it, but only ever to a picture.
  async #onDisk(path: string): Promise<Art | undefined> {
    const file = await realpath(resolve(this.#dir, path.replaceAll("\\", "/")));
    const type = mediaTypeOf(extname(file));
    const stats = await stat(file);
    return isImage(type) && stats.isFile() && stats.size <= MOST_BYTES
      ? imageOf(type, await readFile(file))
      : undefined;
  }
}

function isImage(type: string | undefined): type is string {
  return type?.startsWith("image/") === true;
}

function imageOf(type: string | undefined, bytes: Uint8Array): Art | undefined {
  return isImage(type) ? { type, bytes } : undefined;
}

/**
 * The file that the folder names for a token. Only the folder may choose a path: a link that the chain alone gives
 * names none, and a value that a holder can write must stay within one name.
 */
function localPathOf({ view, token }: Entry, link: string): string | undefined {
  if (view.render(token).image !== link) return undefined;
  const template = view.templates.get("image");
  if (view.rows.areHidden || token.text.image !== undefined || template === undefined) return link;
  const isSafe = template.slots.every(
    (slot) =>
      typeof slot === "string" ||
      slot.closed ||
      /^[^./\\:][^/\\:]*$/.test(valueText(token.traits.get(slot.name) ?? "")),
  );
  const { id } = view.rows.dealing?.rowOf(token.id) ?? token;
  return isSafe ? fillTemplate(template, id, ({ name }) => token.traits.get(name), false) : undefined;
}

/** Tokens that agree in their first few labels share their colours. */
export function placeholderFor({ view, token, cells }: Entry): Art {
  const labelled = view.facets.filter(({ type }) => type === "text").slice(0, 3);
  const family = labelled.map(({ index }) => cells[index]?.[0]?.text ?? "").join("\n");
  return { type: SVG, bytes: placeholderOf(token.id.toString(), labelled.length > 0 ? family : token.id.toString()) };
}

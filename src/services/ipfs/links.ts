import { TraitkitError } from "../../common/errors.js";
import { isJsonObject, parseJson, type JsonObject } from "../../common/json.js";
import { silent, type Reporter } from "../../common/reporter.js";
import type { RetryOptions } from "../../common/retry.js";
import { counted, quote } from "../../common/text.js";
import { ascending, wordToHex } from "../../traits/word.js";
import { firstBytes, Gateway, GatewayError } from "./gateway.js";
import { MEDIA_FIELDS } from "./local-links.js";
import { CarStore, DamagedCarError } from "./store.js";
import { dataOf, parseIpfsUri, schemeOf } from "./uri.js";

/** A token may take 1 MB in the folder, and templates and escapes add to that. */
const MAX_JSON_BYTES = 4_000_000;
const AT_ONCE = 8;

export interface TokenLink {
  id: bigint;
  uri: string;
}

export interface LinkOptions {
  /** The collection folder, whose CAR files are read where there is no gateway. */
  dir: string;
  /** A path gateway. With one, every `ipfs://` link is asked of it, which shows that the content is really out there. */
  gateway?: string;
  retry?: RetryOptions;
  reporter?: Reporter;
}

export interface LinkReport {
  /** In the order of the ids. */
  problems: { id: bigint; problem: string }[];
  /** Links that were followed, to their content or to a problem. A token has one for its JSON and one for each medium. */
  checked: number;
  /** Links to another host, and with no gateway, to a root that no CAR file has. */
  unchecked: number;
}

/**
 * Follows each token's URI to its JSON, and from there to its image and animation. It contacts no host but the gateway.
 *
 * @example const { problems } = await checkLinks([{ id: 7n, uri: await token.tokenURI(7n) }], { dir });
 */
export async function checkLinks(
  tokens: AsyncIterable<TokenLink> | Iterable<TokenLink>,
  options: LinkOptions,
): Promise<LinkReport> {
  const { reporter = silent } = options;
  const report: LinkReport = { problems: [], checked: 0, unchecked: 0 };
  const follower = new Follower(options);
  const total = Array.isArray(tokens) ? tokens.length : undefined;

  async function check({ id, uri }: TokenLink): Promise<void> {
    const follow = async <T>(
      what: string,
      link: unknown,
      work: (link: string) => Promise<T | undefined>,
    ): Promise<T | undefined> => {
      // ERC-1155 has clients fill in {id}, in the URI and in the JSON.
      const filled =
        typeof link === "string" && schemeOf(link) !== "data" ? link.replaceAll("{id}", wordToHex(id).slice(2)) : link;
      try {
        if (typeof filled !== "string") throw new TraitkitError("is not text");
        if (schemeOf(filled) === undefined)
          throw new TraitkitError(filled === "" ? "is empty" : "is a local path, which no marketplace can follow");
        const found = await work(filled);
        report[found === undefined ? "unchecked" : "checked"]++;
        return found;
      } catch (error) {
        if (!(error instanceof TraitkitError) || error instanceof GatewayError) throw error;
        const reason = error instanceof DamagedCarError ? `cannot be read: ${error.message}` : error.message;
        const shown =
          typeof filled === "string" && filled !== ""
            ? ` ${schemeOf(filled) === "ipfs" ? JSON.stringify(filled.slice(0, 240)) : quote(filled)}`
            : "";
        report.checked++;
        report.problems.push({ id, problem: `its ${what}${shown} ${reason.replace(/\.$/, "")}.` });
        return undefined;
      }
    };
    const json = await follow("URI", uri, (link) => follower.json(link));
    for (const field of MEDIA_FIELDS) {
      const link = json?.[field] ?? (field === "image" ? json?.image_url : undefined) ?? "";
      if (link !== "") await follow(field, link, (link) => follower.medium(link));
    }
  }

  let done = 0;
  const queue = (async function* () {
    yield* tokens;
  })();
  const workers = Array.from({ length: AT_ONCE }, async () => {
    for await (const token of queue) {
      await check(token);
      if (total !== undefined) reporter.progress("Following links", ++done, total);
    }
  });
  await Promise.allSettled(workers);
  await follower.close();
  await Promise.all(workers);

  if (follower.foreignRoots.size > 0) {
    reporter.note(
      `Links lead to ${counted(follower.foreignRoots.size, "IPFS root")} that no CAR file here has. Give a gateway to follow them.`,
    );
  }
  report.problems.sort((a, b) => ascending(a.id, b.id));
  return report;
}

/** Gives what a link leads to, or undefined where it may not be followed, and throws what is wrong with it. */
class Follower {
  readonly foreignRoots = new Set<string>();
  readonly #store: CarStore;
  readonly #gateway?: Gateway;
  /** Many tokens may share one image. */
  readonly #media = new Map<string, Promise<true | undefined>>();

  constructor({ dir, gateway, retry }: LinkOptions) {
    this.#store = new CarStore(dir);
    if (gateway !== undefined) this.#gateway = new Gateway(gateway, retry);
  }

  async json(link: string): Promise<JsonObject | undefined> {
    const content = await this.#open(link, MAX_JSON_BYTES);
    if (content === undefined) return undefined;
    const bytes = await firstBytes(content, MAX_JSON_BYTES);
    if (bytes.length > MAX_JSON_BYTES) throw new TraitkitError("leads to more than 4 MB, which is not token JSON");
    try {
      const json = parseJson(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
      if (isJsonObject(json)) return json;
    } catch {
      // What is there instead shows in the message.
    }
    throw new TraitkitError(
      `leads to ${quote(Buffer.from(bytes.subarray(0, 400)).toString())}, which is not a JSON object`,
    );
  }

  medium(link: string): Promise<true | undefined> {
    const found = this.#media.get(link) ?? this.#readMedium(link);
    if (schemeOf(link) === "ipfs") this.#media.set(link, found);
    return found;
  }

  close(): Promise<void> {
    return this.#store.close();
  }

  // A file in a CAR is read to its end, which checks every block. Of a gateway the first bytes are enough.
  async #readMedium(link: string): Promise<true | undefined> {
    const content = await this.#open(link, 0);
    if (content === undefined) return undefined;
    let length = 0;
    for await (const chunk of content) length += chunk.length;
    if (length === 0) throw new TraitkitError("leads to an empty file");
    return true;
  }

  async #open(link: string, limit: number): Promise<AsyncIterable<Uint8Array> | Uint8Array[] | undefined> {
    if (schemeOf(link) === "data") return [await dataOf(link)];
    if (schemeOf(link) !== "ipfs") return undefined;
    const path = parseIpfsUri(link);
    if (this.#gateway !== undefined) return [await this.#gateway.read(path, limit)];
    const content = await this.#store.open(path);
    if (content === undefined) this.foreignRoots.add(path.root.toString());
    return content;
  }
}

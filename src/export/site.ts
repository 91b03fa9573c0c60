import type { DeploymentRecord } from "../chain/deployment-record.js";
import type { Collection } from "../collection/collection.js";
import { termsOf, withTrees } from "../collection/drop/phases.js";
import { placeholderOf } from "../collection/drop/placeholder.js";
import { metadataRenderer } from "../collection/metadata.js";
import { TraitkitError } from "../common/errors.js";
import type { Reporter } from "../common/reporter.js";
import { counted, quote } from "../common/text.js";
import { readPhases } from "../import/phases.js";
import type { ExportFile } from "./format.js";
import { DROP_FILE, isWebLink, pictureFileOf, SITE_FORMAT, type DropFile } from "./site-format.js";
import { listFilesOf } from "./site-lists.js";

/** A launched drop. */
export interface SiteSource {
  dir: string;
  collection: Collection;
  record: DeploymentRecord;
  sale: string;
  gateway?: URL;
}

export interface SiteOptions {
  /** The built page, by the names of its files. */
  page: ReadonlyMap<string, string>;
  /** The picture at a link, if the folder has it. */
  pictureAt(link: string): Promise<Uint8Array | undefined>;
  reporter: Reporter;
}

/** `drop.json` and the allowlists, by the names of their files. */
export async function siteData(
  { dir, collection, record, sale, gateway }: SiteSource,
  isServed: boolean,
): Promise<{ drop: DropFile; files: Map<string, string> }> {
  const { config, tokens } = collection;
  if (config.drop === undefined) throw new TraitkitError('collection.json has no "drop", so there is nothing to sell.');
  const files = new Map<string, string>();
  const phases = withTrees(await readPhases(dir, config.drop), record.token.address).map((phase) => {
    const list = phase.isPublic ? undefined : listFilesOf(phase);
    for (const [name, text] of list?.files ?? []) files.set(name, text);
    return { name: phase.name, ...termsOf(phase), price: String(phase.price), list: list?.shape };
  });
  const drop: DropFile = {
    format: SITE_FORMAT,
    name: record.name,
    description: config.description,
    chainId: record.chainId,
    token: record.token.address,
    sale,
    size: tokens.length,
    cover: coverOf(collection),
    gateway: gateway && `${gateway.href.replace(/\/$/, "")}/ipfs/`,
    isServed,
    phases,
  };
  return { drop, files: files.set(DROP_FILE, `${JSON.stringify(drop, null, 2)}\n`) };
}

/** The mint page as static files. With a gateway, the pictures on IPFS are left to it, but for the placeholder's. */
export async function* siteFiles(
  source: SiteSource,
  { page, pictureAt, reporter }: SiteOptions,
): AsyncIterable<ExportFile> {
  const { drop, files } = await siteData(source, false);
  for (const [name, content] of [...page, ...files]) yield { name, content };

  const first = [drop.cover, ...picturesOf(source.collection, true)];
  const rows = picturesOf(source.collection, false);
  const isLeft = (link = ""): boolean => source.gateway !== undefined && link.startsWith("ipfs://");
  const missing: string[] = [];
  for (const link of new Set([...first, ...rows.filter((link) => !isLeft(link))])) {
    if (link === undefined || isWebLink(link)) continue;
    const bytes = await pictureAt(link);
    if (bytes !== undefined) yield { name: pictureFileOf(link), content: [bytes] };
    else if (!isLeft(link)) missing.push(link);
  }
  if (missing[0] === undefined) return;
  reporter.note(
    `The page cannot show ${counted(missing.length, "picture")} that the folder lacks, such as ${quote(missing[0])}. ` +
      "For pictures on IPFS, give --gateway.",
  );
}

function coverOf(collection: Collection): string | undefined {
  const first = { ...collection, tokens: collection.tokens.slice(0, 1) };
  return picturesOf(first, true)[0] ?? collection.config.image ?? picturesOf(first, false)[0];
}

/** The link of each id's picture before the reveal, or of each row's. */
function picturesOf(collection: Collection, isHidden: boolean): (string | undefined)[] {
  const placeholder = placeholderOf(collection.config);
  if (isHidden && placeholder === undefined) return [];
  const dealing = isHidden && placeholder ? { placeholder, rowOf: () => undefined } : undefined;
  const render = metadataRenderer(collection, dealing);
  return collection.tokens.map((token) => {
    const { image, image_data } = render(token);
    return image ?? (image_data && `data:image/svg+xml,${encodeURIComponent(image_data)}`);
  });
}

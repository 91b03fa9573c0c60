// Reads the files that lie beside the page's script.
import type { Pass } from "../../src/collection/drop/phases.js";
import {
  branchFileOf,
  DROP_FILE,
  isWebLink,
  pictureFileOf,
  proofPlaces,
  rowsFileOf,
  SITE_FORMAT,
  type BranchFile,
  type DropFile,
  type RowsFile,
} from "../../src/export/site-format.js";
import { Plain } from "./failures.js";

const beside = (name: string): string => new URL(name, import.meta.url).href;

async function read<T>(name: string, what: string): Promise<T> {
  const response = await fetch(beside(name), { cache: "no-cache" }).catch(() => undefined);
  const json: unknown = response?.ok ? await response.json().catch(() => undefined) : undefined;
  if (json === undefined) throw new Plain(`${what} could not be loaded. Check your connection, and reload the page.`);
  return json as T;
}

export async function readDrop(): Promise<DropFile> {
  const drop = await read<DropFile>(DROP_FILE, "The sale");
  if (drop.format === SITE_FORMAT) return drop;
  throw new Plain(
    `This page and its ${DROP_FILE} are of different versions. Reload it, or tell its owner to export it again.`,
  );
}

const passes = new Map<string, Pass | undefined>();

/** Undefined for an account that is not on the list, and in a public phase. */
export async function readPass(
  phase: DropFile["phases"][number] | undefined,
  account: string,
): Promise<Pass | undefined> {
  if (phase?.list === undefined) return undefined;
  const { allowlist: root, list } = phase;
  if (passes.has(root + account)) return passes.get(root + account);
  const row = (await read<RowsFile>(rowsFileOf(root, list, account), "The allowlist"))[account.toLowerCase()];
  const branch = row && (await read<BranchFile>(branchFileOf(root, list, row[1]), "The allowlist"));
  const pass = row && { limit: row[0], proof: proofPlaces(row[1]).map((place) => branch?.[place] ?? "") };
  passes.set(root + account, pass);
  return pass;
}

/** Where a browser can fetch a link: at the link itself, or through the gateway if the site names one. */
export function urlOf({ gateway }: DropFile, link: string): string | undefined {
  if (isWebLink(link)) return link;
  return gateway && link.startsWith("ipfs://") ? gateway + link.replace(/^ipfs:\/\/(ipfs\/)?/, "") : undefined;
}

/** The places that may have a picture, in the order in which to try them. */
export function picturesAt(drop: DropFile, link: string | undefined): string[] {
  if (link === undefined) return [];
  return [isWebLink(link) ? undefined : beside(pictureFileOf(link)), urlOf(drop, link)].filter(
    (url) => url !== undefined,
  );
}

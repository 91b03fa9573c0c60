import { CID } from "multiformats/cid";
import { TraitkitError } from "../../common/errors.js";
import { quote } from "../../common/text.js";
import { percentDecoded } from "../../common/data-uri.js";

/** What an `ipfs://` link points at: a root, and the names that lead down from it. */
export interface IpfsPath {
  root: CID;
  names: string[];
}

/** A link's scheme in lower case. One letter and a colon is a Windows drive, so a local path has none. */
export function schemeOf(link: string): string | undefined {
  return /^([a-z][a-z0-9+.-]+):/i.exec(link)?.[1]?.toLowerCase();
}

export function cidOf(text: string): CID | undefined {
  try {
    return CID.parse(text);
  } catch {
    return undefined;
  }
}

/** Reads an `ipfs://` link. The old form `ipfs://ipfs/<cid>` is accepted, as marketplaces accept it. */
export function parseIpfsUri(link: string): IpfsPath {
  const [first = "", ...rest] = link
    .replace(/^ipfs:\/\/(ipfs\/)?/i, "")
    .replace(/[?#].*/s, "")
    .split("/");
  const root = cidOf(first);
  if (root === undefined) throw new TraitkitError(`has ${quote(first)} where a CID should be`);
  const names = rest
    .map(percentDecoded)
    .flatMap((name) => name.split("/"))
    .filter((name) => name !== "");
  if (names.some((name) => name === "." || name === "..")) throw new TraitkitError("has a dot segment in its path");
  return { root, names };
}

/** A path as a part of a link. */
export function encodePath(path: string): string {
  return path.split("/").map(encodeURIComponent).join("/");
}

/** The content of a data URI, read as a browser reads it: a `#` ends it. */
export async function dataOf(link: string): Promise<Uint8Array> {
  // The contract's own form needs none of that, and there may be a million of them.
  const base64 = /^data:[\w/+.-]+;base64,([A-Za-z0-9+/]*={0,2})$/.exec(link)?.[1];
  if (base64 !== undefined && base64.length % 4 === 0) return Buffer.from(base64, "base64");
  try {
    return new Uint8Array(await (await fetch(`data:${link.slice("data:".length)}`)).arrayBuffer());
  } catch {
    throw new TraitkitError("is not a valid data URI");
  }
}

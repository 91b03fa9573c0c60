// The files that the mint page reads. The page runs this too, so it imports nothing of Node's.
import { id as hashText } from "ethers";
import type { Phase } from "../collection/drop/phases.js";

export const SITE_FORMAT = 1;
export const DROP_FILE = "drop.json";

/** How an allowlist is cut into files. */
export interface ListShape {
  /** How many hex digits of an address name its file of rows. */
  digits: number;
  /** The tree has a file for each node at this depth. */
  depth: number;
}

/** `drop.json`. The chain decides every term: these are shown until a wallet can read it. */
export interface DropFile {
  format: number;
  name: string;
  description?: string;
  chainId: number;
  token: string;
  sale: string;
  size: number;
  /** The link of the picture beside the offer. */
  cover?: string;
  /** Ends in `/ipfs/`. */
  gateway?: string;
  /** The API of `nft serve` is at hand. */
  isServed: boolean;
  /** The price is in wei. */
  phases: (Omit<Phase, "price"> & { name: string; price: string; list?: ListShape })[];
}

/** By address in lower case: its own limit, and the place of its leaf in the tree. */
export type RowsFile = Record<string, [limit: number, place: number]>;
/** Hashes by their place in the tree, where the root is 0 and the children of `n` are `2n + 1` and `2n + 2`. */
export type BranchFile = Record<number, string>;

// A name holds the root, so a cache cannot mix the files of two lists.
const listFile = (root: string, part: string): string => `list-${root.slice(2, 18)}-${part}.json`;

export const rowsFileOf = (root: string, { digits }: ListShape, account: string): string =>
  listFile(root, `rows${account.slice(2, 2 + digits).toLowerCase()}`);

/** The file that has all of a leaf's proof. */
export function branchFileOf(root: string, { depth }: ListShape, place: number): string {
  const levels = 31 - Math.clz32(place + 1) - depth;
  return listFile(root, `branch${((place + 1) >> levels) - 1}`);
}

/** The places of a leaf's proof, from the leaf up. */
export function proofPlaces(leaf: number): number[] {
  const places = [];
  for (let place = leaf; place > 0; place = (place - 1) >> 1) places.push(place % 2 === 1 ? place + 1 : place - 1);
  return places;
}

/** Whether a browser can show a link as it is. */
export const isWebLink = (link: string): boolean => /^(https?:|data:)/i.test(link);

/** The name of the site's copy of a picture. */
export function pictureFileOf(link: string): string {
  const extension = /\.(\w{1,5})(?:[?#]|$)/.exec(link)?.[1]?.toLowerCase() ?? "img";
  return `picture-${hashText(link).slice(2, 18)}.${extension}`;
}

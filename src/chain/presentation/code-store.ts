import { getCreate2Address, keccak256, ZeroHash } from "ethers";
import { ascending, bitLength } from "../../traits/word.js";
import { uint } from "./packing.js";

/** One chunk must fit in a transaction where a byte of code costs 1,530 gas, as it does since Glamsterdam. */
export const CHUNK_BYTES = 8192;

/** Mirrors `Page` in contracts/metadata/TextTable.sol. */
export interface Page {
  firstKey: bigint;
  pointer: string;
}

export type Entry = readonly [key: bigint, value: Uint8Array];

/** Collects the data that a renderer is to store as contract code, and tells in advance where each piece will be. */
export class CodeStore {
  /** By address. The same data twice is one chunk. */
  readonly chunks = new Map<string, Uint8Array>();

  constructor(private readonly renderer: string) {}

  /** Mirrors `write` in contracts/metadata/CodeData.sol. */
  add(data: Uint8Array): string {
    const creation = Buffer.concat([
      uint(0x61, 1),
      uint(data.length + 1, 2),
      Buffer.from("80600a5f395ff300", "hex"),
      data,
    ]);
    const pointer = getCreate2Address(this.renderer, ZeroHash, keccak256(creation));
    this.chunks.set(pointer, data);
    return pointer;
  }

  /** Data of any length. */
  addChunks(data: Uint8Array): string[] {
    return piecesOf(data, CHUNK_BYTES).map((piece) => this.add(piece));
  }

  /** A table as contracts/metadata/TextTable.sol reads it. Entries added at its end leave the full pages as they are. */
  addTable(entries: readonly Entry[]): Page[] {
    return pagesOf(entries).map((page) => ({ firstKey: page[0]?.[0] ?? 0n, pointer: this.add(encodePage(page)) }));
  }
}

/** The entries that each page of a table holds. */
export function pagesOf(entries: readonly Entry[]): Entry[][] {
  const pages: Entry[][] = [];
  let open: Entry[] = [];
  let valueBytes = 0;
  const close = (): void => {
    if (open.length > 0) pages.push(open);
    [open, valueBytes] = [[], 0];
  };

  for (const [key, value] of entries.toSorted(([a], [b]) => ascending(a, b))) {
    const keyBytes = keySize(open[0]?.[0] ?? key, key, open.length + 1);
    if (3 + (open.length + 1) * (keyBytes + 2) + valueBytes + value.length > CHUNK_BYTES) close();
    if (value.length <= LONGEST_VALUE) {
      open.push([key, value]);
      valueBytes += value.length;
      continue;
    }
    for (const piece of piecesOf(value, LONGEST_VALUE)) pages.push([[key, piece]]);
  }
  close();
  return pages;
}

/** What a page with one entry has room for. */
const LONGEST_VALUE = CHUNK_BYTES - 5;

function piecesOf(data: Uint8Array, size: number): Uint8Array[] {
  return Array.from({ length: Math.ceil(data.length / size) }, (_, index) =>
    data.subarray(index * size, (index + 1) * size),
  );
}

function keySize(firstKey: bigint, lastKey: bigint, count: number): number {
  return lastKey - firstKey === BigInt(count - 1) ? 0 : Math.ceil(bitLength(lastKey - firstKey) / 8);
}

/** A page as contracts/metadata/TextTable.sol describes it. */
export function encodePage(entries: readonly Entry[]): Uint8Array {
  const firstKey = entries[0]?.[0] ?? 0n;
  const size = keySize(firstKey, entries.at(-1)?.[0] ?? 0n, entries.length);
  const keys = size === 0 ? [] : entries.map(([key]) => uint(key - firstKey, size));
  let end = 0;
  const ends = entries.map(([, value]) => uint((end += value.length), 2));
  return Buffer.concat([
    uint(entries.length, 2),
    uint(size, 1),
    ...keys,
    ...ends,
    ...entries.map(([, value]) => value),
  ]);
}

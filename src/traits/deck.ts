import { cellOf, type Group, type TraitWords } from "./packing.js";
import { isWide, Kind } from "./spec.js";

/** Mirrors `FULL_PAGE_BYTES` in contracts/deck/DeckPage.sol. */
const FULL_PAGE_BYTES = 8192;

/** Rows of one group for neighbouring ids, as the data that is stored as code. */
export interface DeckPage {
  firstId: bigint;
  lastId: bigint;
  data: Uint8Array;
}

/** The bytes that one token's cells take in a deck. */
export function rowBytesOf({ traits }: Pick<Group, "traits">): number {
  return Math.ceil(traits.reduce((sum, trait) => sum + trait.bits, 0) / 8);
}

/** How many ids a block has. A page never crosses from one block into the next. */
export function rowsPerBlock(group: Pick<Group, "traits">): number {
  return Math.floor(FULL_PAGE_BYTES / rowBytesOf(group));
}

/**
 * Packs the values of the tokens `firstId`, `firstId + 1`, ... into the pages that `attachDeck` takes.
 *
 * @example await token.attachDeck(group.index, 1n, 3n, await store(packDeck(group, 1n, rows)), renderer);
 */
export function packDeck(group: Group, firstId: bigint, tokens: readonly TraitWords[]): DeckPage[] {
  const rowBytes = rowBytesOf(group);
  const perPage = rowsPerBlock(group);
  const pages: DeckPage[] = [];
  for (let start = 0; start < tokens.length;) {
    const id = firstId + BigInt(start);
    const rows = tokens.slice(start, (start += perPage - Number(id % BigInt(perPage))));
    const digits = rows.map((token) =>
      rowOf(group, token)
        .toString(16)
        .padStart(2 * rowBytes, "0"),
    );
    pages.push({ firstId: id, lastId: id + BigInt(rows.length - 1), data: Buffer.from(digits.join(""), "hex") });
  }
  return pages;
}

/** The values in each row of a page. */
export function unpackRows(group: Group, data: Uint8Array): TraitWords[] {
  const [rowBytes, bytes] = [rowBytesOf(group), Buffer.from(data)];
  return Array.from({ length: data.length / rowBytes }, (_, index) => {
    let row = BigInt(`0x${bytes.toString("hex", index * rowBytes, (index + 1) * rowBytes)}`);
    const words = new Map<string, bigint>();
    for (const { key, kind, bits, min, mapped } of group.traits) {
      const cell = BigInt.asUintN(bits, row);
      row >>= BigInt(bits);
      if (cell === 0n) continue;
      words.set(key, kind === Kind.KeyedList ? (mapped[Number(cell) - 1] ?? 0n) : BigInt.asUintN(256, min + cell - 1n));
    }
    return words;
  });
}

function rowOf({ traits }: Group, token: TraitWords): bigint {
  let [row, offset] = [0n, 0n];
  for (const trait of traits) {
    const word = token.get(trait.key);
    if (word !== undefined && !(word === 0n && trait.zeroClears)) {
      if (isWide(trait.kind)) throw new RangeError(`The trait ${trait.key} is wide, so no deck can hold its values`);
      row |= cellOf(trait, word) << offset;
    }
    offset += BigInt(trait.bits);
  }
  return row;
}

import { getBytes, hexlify } from "ethers";
import { runsOf } from "../../common/batches.js";
import { ascending } from "../../traits/word.js";
import { CHUNK_BYTES, encodePage, pagesOf, type CodeStore, type Entry } from "./code-store.js";
import { packKey, uint } from "./packing.js";

// The kinds of node in contracts/metadata/TextTree.sol.
const [LEAF, INDEX, PARTS, LINK] = [0, 1, 2, 3];
const LINK_BYTES = 21;

/** The first byte of a manifest that `Root` writes. That of version 1 is zero. */
export const MANIFEST_VERSION = 2;
const HEADER_BYTES = 9;

/** A chunk costs as much as 160 bytes. Past this size, that is little beside storing a table again at each edit. */
const LARGEST_INLINE = 2048;

/** The chunk that a token contract is pointed at. It holds the small tables, and a link to each of the others. */
export class Root {
  readonly #nodes: Uint8Array[] = [];
  readonly #positions = new Map<string, number>();
  #length = HEADER_BYTES;
  #room: number;

  /** `tables` is how many may be added at most: each has room for its link. */
  constructor(
    private readonly store: CodeStore,
    tables: number,
  ) {
    this.#room = CHUNK_BYTES - HEADER_BYTES - tables * LINK_BYTES;
  }

  /**
   * Where the table is in the root; zero if it is empty. The same entries twice are one table. A leaf ends when it
   * is full, or after an entry that `endsLeaf`.
   */
  addTable(entries: readonly Entry[], endsLeaf?: (entry: Entry) => boolean): number {
    if (entries.length === 0) return 0;
    const top = this.#tree(entries, LEAF, endsLeaf);
    const content = top.toString("latin1");
    const known = this.#positions.get(content);
    if (known !== undefined) return known;

    const isInline = top.length <= Math.min(LARGEST_INLINE, this.#room + LINK_BYTES);
    const node = isInline ? top : Buffer.concat([uint(LINK, 1), this.#stored(top)]);
    const position = this.#length;
    this.#positions.set(content, position);
    this.#nodes.push(node);
    this.#length += node.length;
    this.#room -= node.length - LINK_BYTES;
    return position;
  }

  /** Stores the root with its four sections, and gives its address. */
  close(sections: readonly (Uint8Array | undefined)[]): string {
    const tables = sections.map((section) => uint(this.addTable(section ? [[0n, section]] : []), 2));
    return this.store.add(Buffer.concat([uint(MANIFEST_VERSION, 1), ...tables, ...this.#nodes]));
  }

  /** The top node, once all below it are stored. Entries added at the end leave the full leaves as they are. */
  #tree(entries: readonly Entry[], kind: number, endsLeaf?: (entry: Entry) => boolean): Buffer {
    const sorted = entries.toSorted(([a], [b]) => ascending(a, b));
    const all = runsOf(sorted, (entry) => endsLeaf?.(entry) !== true).flatMap(pagesOf);
    const nodes = runsOf(all, (a, b) => firstKeyOf(a) === firstKeyOf(b)).map((pages) => {
      const page = pages.flat();
      const key = firstKeyOf(page);
      if (pages.length === 1) return [key, nodeOf(kind, page)] as const;
      return [key, nodeOf(PARTS, [[key, Buffer.concat(page.map(([, piece]) => this.#stored(piece)))]])] as const;
    });
    if (nodes.length === 1 && nodes[0]) return nodes[0][1];
    return this.#tree(
      nodes.map(([key, node]) => [key, this.#stored(node)]),
      INDEX,
    );
  }

  #stored(data: Uint8Array): Uint8Array {
    return getBytes(this.store.add(data));
  }
}

function firstKeyOf(page: readonly Entry[]): bigint {
  return page[0]?.[0] ?? 0n;
}

function nodeOf(kind: number, page: readonly Entry[]): Buffer {
  return Buffer.concat([uint(kind, 1), packKey(firstKeyOf(page)), encodePage(page)]);
}

/** The chunks that the nodes in a root, or in a chunk of their own, name: further nodes, and the pieces of long values. */
export function pointersIn(data: Buffer, isRoot: boolean): { nodes: string[]; pieces: string[] } {
  const found = { nodes: [] as string[], pieces: [] as string[] };
  for (let position = isRoot ? HEADER_BYTES : 0; position < data.length;) {
    const kind = data.readUint8(position);
    let [start, end] = [position + 1, position + LINK_BYTES];
    if (kind !== LINK) {
      const page = position + 2 + data.readUint8(position + 1);
      start = page + 3 + data.readUint16BE(page) * (data.readUint8(page + 2) + 2);
      end = start + data.readUint16BE(start - 2);
    }
    if (kind > LINK || end > data.length) throw new RangeError(`There is no node at ${position}`);
    for (; kind !== LEAF && start < end; start += 20) {
      found[kind === PARTS ? "pieces" : "nodes"].push(hexlify(data.subarray(start, start + 20)));
    }
    position = end;
  }
  return found;
}

import { StandardMerkleTree } from "@openzeppelin/merkle-tree";
import { hexlify, id as hashText, keccak256, ZeroHash } from "ethers";
import { TraitkitError } from "../common/errors.js";
import { quote } from "../common/text.js";

/** A key or a value of any length. A string is text, even if it looks like hex, and equals its UTF-8 bytes. */
export type Datum = string | Uint8Array;

/** The arguments of `verifyData` that follow the token's id. */
export type DataProof = [key: string, value: string, proof: string[]];

/** Any amount of a token's data, behind the one word that ERC-1948 stores. */
export interface DataTree {
  /** What to give `writeData`. It does not depend on the order of the entries, and is zero if there are none. */
  readonly root: string;
  /** Proves the value that `key` has. */
  prove(key: Datum): DataProof;
}

const LEAF = ["bytes32", "bytes32"];

/**
 * Builds the Merkle tree that `verifyData` checks: OpenZeppelin's standard one, over the keccak256 of each key and of
 * its value. The chain holds only the root, so keep the entries.
 *
 * @example
 * const tree = buildDataTree(Object.entries({ biography, homeland }));
 * await token.writeData(7n, tree.root);
 * await token.verifyData(7n, ...tree.prove("homeland")); // true
 */
export function buildDataTree(entries: Iterable<readonly [key: Datum, value: Datum]>): DataTree {
  const hashes = new Map<string, string>();
  for (const [key, value] of entries) {
    // With two values for a key, the holder could prove whichever suited them.
    if (hashes.has(hashOf(key))) throw new TraitkitError(`the key ${shown(key)} is given twice.`);
    hashes.set(hashOf(key), hashOf(value));
  }
  const tree = hashes.size === 0 ? undefined : StandardMerkleTree.of([...hashes], LEAF);
  return {
    root: tree?.root ?? ZeroHash,
    prove(key) {
      const value = hashes.get(hashOf(key));
      if (tree === undefined || value === undefined) throw new TraitkitError(`the data has no key ${shown(key)}.`);
      return [hashOf(key), value, tree.getProof([hashOf(key), value])];
    },
  };
}

/**
 * Whether `key` has `value` under a root that `readData` gave. The same check as `verifyData`, without a call.
 *
 * @example verifyDataProof(await token.readData(7n), "homeland", "Avalon", proof)
 */
export function verifyDataProof(root: string, key: Datum, value: Datum, proof: readonly string[]): boolean {
  return StandardMerkleTree.verify(root.toLowerCase(), LEAF, [hashOf(key), hashOf(value)], [...proof]);
}

function hashOf(datum: Datum): string {
  if (datum instanceof Uint8Array) return keccak256(datum);
  if (typeof datum === "string" && datum.isWellFormed()) return hashText(datum);
  throw new TraitkitError(`a key or a value is valid text or a Uint8Array, and ${quote(String(datum))} is neither.`);
}

function shown(datum: Datum): string {
  return quote(typeof datum === "string" ? datum : hexlify(datum));
}

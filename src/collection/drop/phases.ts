// A drop's phases and their Merkle trees. The mint page runs this too, so it imports nothing of Node's.
import { StandardMerkleTree } from "@openzeppelin/merkle-tree";
import { ZeroHash } from "ethers";

/** A row of an allowlist. A limit of zero means the phase's `perWallet`. */
export interface AllowlistEntry {
  /** Checksummed. */
  address: string;
  limit: number;
}

/** Mirrors `Phase` in contracts/drop/SalePhases.sol. Times are in seconds, and the price is in wei. */
export interface Phase {
  start: number;
  end: number;
  price: bigint;
  perWallet: number;
  isPublic: boolean;
  /** The root of the tree, or zero. */
  allowlist: string;
}

/** A phase as the folder has it. */
export interface FolderPhase extends Omit<Phase, "allowlist"> {
  name: string;
  /** None in a public phase. */
  entries: AllowlistEntry[];
}

/** What a listed account passes to `buy`. */
export interface Pass {
  limit: number;
  proof: string[];
}

/** A folder's phase, for one token contract. */
export interface ListedPhase extends FolderPhase, Phase {
  /** Undefined for an account that is not on the list. */
  passOf(account: string): Pass | undefined;
  /** The tree's hashes, level by level from the root, and the place among them of each entry's leaf. */
  nodes(): { hashes: string[]; places: number[] };
}

const LEAF = ["address", "uint256", "address", "uint256"];

/**
 * Gives the phases their trees. A leaf names the token and the phase, so a proof is of no use in any other. A tree is
 * built when it is first needed, which takes seconds for a long list.
 *
 * @example const pass = withTrees(phases, token)[0].passOf(account);
 */
export function withTrees(phases: readonly FolderPhase[], token: string): ListedPhase[] {
  return phases.map((phase, index) => {
    const leaves = (): unknown[][] => phase.entries.map(({ address, limit }) => [token, index, address, limit]);
    let built: StandardMerkleTree<unknown[]> | undefined;
    const tree = (): StandardMerkleTree<unknown[]> => (built ??= StandardMerkleTree.of(leaves(), LEAF));
    return {
      ...phase,
      get allowlist() {
        return phase.isPublic ? ZeroHash : tree().root;
      },
      nodes() {
        const { tree: hashes, values } = tree().dump();
        return { hashes, places: values.map(({ treeIndex }) => treeIndex) };
      },
      passOf(account) {
        const wanted = account.toLowerCase();
        const row = phase.entries.findIndex(({ address }) => address.toLowerCase() === wanted);
        const entry = phase.entries[row];
        return entry && { limit: entry.limit, proof: tree().getProof(row) };
      },
    };
  });
}

/** Only what the contract keeps of a phase, from a folder's phase or from the contract's own answer. */
export function termsOf(phase: { [Field in keyof Phase]: Phase[Field] | bigint }): Phase {
  return {
    start: Number(phase.start),
    end: Number(phase.end),
    price: phase.price,
    perWallet: Number(phase.perWallet),
    isPublic: phase.isPublic === true,
    allowlist: String(phase.allowlist),
  };
}

/** Seconds as `2027-02-01T17:00:00Z`. */
export function timeText(seconds: number): string {
  return new Date(seconds * 1000).toISOString().replace(".000", "");
}

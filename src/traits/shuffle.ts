import { keccak256 } from "ethers";
import { wordToHex } from "./word.js";

// The constants of contracts/deck/Shuffle.sol.
const [ROUNDS, SMALL_SIDE, SMALL_SIDE_ROUNDS] = [8, 16, 32];

/** A permutation of the `size` ids from `firstId` on. */
export interface Shuffle {
  firstId: bigint;
  size: number;
  seed: bigint;
}

/**
 * Gives the id of the row that each token of a shuffled deck shows, as the contract does. Undefined outside the deck.
 *
 * @example rowsBy({ firstId: 1n, size: 10_000, seed })(7n)
 */
export function rowsBy({ firstId, size, seed }: Shuffle): (id: bigint) => bigint | undefined {
  const side = Math.ceil(Math.sqrt(size));
  const rounds = side < SMALL_SIDE ? SMALL_SIDE_ROUNDS : ROUNDS;
  // A round has only `side` inputs, so a whole deck takes few hashes.
  const steps: number[] = [];
  const stepOf = (round: number, right: number): number => {
    const input = (BigInt(round) << 32n) | BigInt(right);
    return Number(BigInt(keccak256(wordToHex(seed) + wordToHex(input).slice(2))) % BigInt(side));
  };

  function permute(field: number): number {
    let [left, right] = [Math.floor(field / side), field % side];
    for (let round = rounds; round > 0; round--) {
      [left, right] = [right, (left + (steps[(round - 1) * side + right] ??= stepOf(round, right))) % side];
    }
    return left * side + right;
  }

  return (id) => {
    if (id < firstId || id >= firstId + BigInt(size)) return undefined;
    let field = Number(id - firstId);
    do field = permute(field);
    while (field >= size);
    return firstId + BigInt(field);
  };
}

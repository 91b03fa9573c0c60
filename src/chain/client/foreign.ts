import { Contract } from "ethers";
import type { DynamicCollection } from "../../bindings/index.js";
import { mapConcurrently } from "../../common/batches.js";
import { revertIn } from "../../rpc/node-errors.js";
import type { Trait } from "../../traits/trait.js";
import type { TokenState } from "../reader.js";

const CALLS_AT_ONCE = 8;

/** Reads tokens with nothing but ERC-7496, which gives zero for an unset trait too. */
export function readForeignTokens(
  contract: DynamicCollection,
  ids: readonly bigint[],
  traits: readonly Trait[],
): Promise<Pick<TokenState, "id" | "exists" | "words">[]> {
  const keys = traits.map(({ key }) => key);
  return mapConcurrently(ids, CALLS_AT_ONCE, async (id) => {
    const values = await contract.getTraitValues(id, keys).catch(async (error: unknown) => {
      if (revertIn(error) === undefined || (await hasOwner(contract, id))) throw error;
      return undefined;
    });
    const words = new Map<string, bigint>();
    traits.forEach((trait, index) => {
      const word = BigInt(values?.[index] ?? 0);
      const canBeZero = trait.type !== "string" && trait.min <= 0n && trait.max >= 0n;
      if (word !== 0n || canBeZero) words.set(trait.key, word);
    });
    return { id, exists: values !== undefined, words };
  });
}

async function hasOwner({ target, runner }: DynamicCollection, id: bigint): Promise<boolean> {
  try {
    await new Contract(target, ["function ownerOf(uint256) view returns (address)"], runner).getFunction("ownerOf")(id);
    return true;
  } catch (error) {
    if (revertIn(error) === undefined) throw error;
    return false;
  }
}

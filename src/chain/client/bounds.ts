import { Interface } from "ethers";
import type { DynamicCollection } from "../../bindings/index.js";
import { TraitkitError } from "../../common/errors.js";
import { revertIn } from "../../rpc/node-errors.js";
import { formatDecimal } from "../../traits/decimal.js";
import { labelOf, type Trait } from "../../traits/trait.js";

const errors = new Interface(["error TraitValueOutOfBounds(bytes32 traitKey, bytes32 value)"]);

/** The refusal of an `adjust`, with the present value, the step and the bound if a bound was the cause. */
export async function explainStep(
  error: unknown,
  contract: DynamicCollection,
  { id, trait, step }: { id: bigint; trait: Trait; step: bigint },
): Promise<unknown> {
  if (!(error instanceof TraitkitError)) return error;
  const data = revertIn(error.cause) ?? "0x";
  const refusal = data.length < 10 ? null : errors.parseError(data);
  if (refusal === null || refusal.args[0] !== trait.key) return error;

  // The refused value tells what the contract found, which a read could not: others may have written since.
  const numberOf = (word: bigint): bigint => (trait.signed ? BigInt.asIntN(256, word) : BigInt.asUintN(256, word));
  const present = numberOf(BigInt(refusal.args[1] as string) - step);
  const { spec } = await contract.getTraitInfo(trait.key);
  const [min, max] = [numberOf(spec.min), numberOf(spec.max)];
  const shown = (scaled: bigint): string => formatDecimal(scaled, trait.decimals);
  const bound = present + step < min ? `below its minimum of ${shown(min)}` : `above its maximum of ${shown(max)}`;
  return new TraitkitError(
    `token ${id}: ${labelOf(trait)} is ${shown(present)}, and adding ${shown(step)} would take it ${bound}.`,
    { cause: error.cause },
  );
}

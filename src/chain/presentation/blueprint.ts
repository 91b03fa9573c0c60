import { AbiCoder, id as hashText, keccak256, toBeArray } from "ethers";
import { BlueprintDecoder__factory } from "../../bindings/factories/minting/BlueprintDecoder__factory.js";
import type { BlueprintFieldStruct } from "../../bindings/minting/BlueprintDecoder.js";
import type { CollectionHead } from "../../collection/collection.js";
import { encodeValue, labelsOf, parseValue } from "../../traits/codec.js";
import { findTrait } from "../../traits/trait.js";
import type { CodeStore } from "./code-store.js";
import { formatOf } from "./contents.js";

/** The constructor's argument for the decoder of a collection's blueprints, and its `FIELDS_HASH`. */
export function blueprintFields(
  { config, document }: CollectionHead,
  store: CodeStore,
): { fields: BlueprintFieldStruct[]; hash: string } {
  const fields = (config.blueprint ?? []).map((name) => {
    const trait = findTrait(document.traits, name);
    const words = labelsOf(trait).map(
      (label) => [BigInt(hashText(label)), toBeArray(encodeValue(trait, parseValue(trait, label)))] as const,
    );
    return { key: trait.key, format: formatOf(trait), decimals: trait.decimals, words: store.addTable(words) };
  });
  const { inputs } = BlueprintDecoder__factory.createInterface().deploy;
  return { fields, hash: keccak256(AbiCoder.defaultAbiCoder().encode(inputs, [fields])) };
}

import { singleCall, type Job } from "../../rpc/sender/job.js";
import { wordToHex } from "../../traits/word.js";
import { collectionAbi } from "../contracts.js";

/** One word that a token's trait should hold. */
export interface Write {
  id: bigint;
  key: string;
  word: bigint;
  /** Where it was asked for, for a message. */
  place: string;
  /** False where writing would do nothing. Such a write is only sent as part of a range that it keeps whole. */
  differs: boolean;
}

/** The setters for one trait of many tokens: a list or a range, with a value each or one for all. */
export type BulkSetter = "listed" | "listedAlike" | "ranged" | "filled";

/** The call that sets these words, by trait key, on one token. */
export function setterData(id: bigint, words: ReadonlyMap<string, bigint>): string {
  const [keys, values] = [[...words.keys()], [...words.values()].map(wordToHex)];
  return words.size === 1
    ? collectionAbi.encodeFunctionData("setTrait", [id, keys[0] ?? "", values[0] ?? ""])
    : collectionAbi.encodeFunctionData("setTraits", [id, keys, values]);
}

/** Makes writes to one token in one call. */
export function tokenJob(writes: readonly Write[], to: string): Job {
  const { id, place } = writes[0] as Write;
  const data = setterData(id, new Map(writes.map(({ key, word }) => [key, word])));
  return { ...singleCall("Setting single tokens", to, data), placeOf: () => place };
}

/** Makes writes to one trait, which must suit the setter. */
export function bulkJob(setter: BulkSetter, writes: readonly Write[], to: string): Job {
  return {
    label: setter === "ranged" || setter === "filled" ? "Setting ranges" : "Setting lists",
    count: writes.length,
    request: (start, end) => ({ to, data: bulkData(setter, writes.slice(start, end)) }),
    placeOf: (index) => writes[index]?.place ?? "",
  };
}

function bulkData(setter: BulkSetter, writes: readonly Write[]): string {
  const { key, id, word } = writes[0] as Write;
  const [ids, values] = [() => writes.map((write) => write.id), () => writes.map((write) => wordToHex(write.word))];
  const [lastId, value] = [id + BigInt(writes.length - 1), wordToHex(word)];
  switch (setter) {
    case "listed":
      return collectionAbi.encodeFunctionData("setTraitList", [key, ids(), values()]);
    case "listedAlike":
      return collectionAbi.encodeFunctionData("setTraitListUniform", [key, ids(), value]);
    case "ranged":
      return collectionAbi.encodeFunctionData("setTraitRange", [key, id, values()]);
    case "filled":
      return collectionAbi.encodeFunctionData("setTraitRangeUniform", [key, id, lastId, value]);
  }
}

// The standard collection of the gas figures: consecutive ids, and 8 traits that are each a closed list of 50 labels.
import {
  getAddress,
  id as hashText,
  type ContractTransaction,
  type JsonRpcApiProvider,
  type TransactionResponse,
} from "ethers";
import type { Collection } from "../../src/collection/collection.js";
import { parseConfig, type Standard } from "../../src/collection/config.js";
import { parseJson } from "../../src/common/json.js";
import { parseDocument } from "../../src/traits/document.js";
import type { FirstValues } from "../../src/traits/first-values.js";
import { traitKey } from "../../src/traits/trait.js";
import { wordToHex } from "../../src/traits/word.js";

export const LABELS = 50;
export const LOT_SIZE = 20;
export const NAMES = ["Background", "Body", "Eyes", "Mouth", "Hair", "Hat", "Clothes", "Item"];
export const KEYS = NAMES.map(traitKey);

export const range = (count: number, first = 0): number[] => Array.from({ length: count }, (_, index) => first + index);

/** The number of the label that a token starts with, from 1; or of the one `step` further on. */
export function labelNumber(id: number, trait: number, step = 0): number {
  return ((id * (2 * trait + 7) + trait * 11 + step) % LABELS) + 1;
}

export const word = (value: number): string => wordToHex(BigInt(value));

/** An account that holds nothing yet. */
export const holder = (index: number): string => getAddress(hashText(`holder ${index}`).slice(0, 42));

/** The first `count` ids from 0, in lots of 20 to new holders. */
export function lotsOf(count: number): { to: string; firstId: number; lastId: number; amount: number }[] {
  return range(count / LOT_SIZE).map((lot) => ({
    to: holder(lot),
    firstId: lot * LOT_SIZE,
    lastId: (lot + 1) * LOT_SIZE - 1,
    amount: 1,
  }));
}

export function standardCollection(
  standard: Standard,
  count: number,
  options: { ownColumn?: boolean; blank?: boolean; fixed?: boolean; firstValues?: FirstValues } = {},
): Collection {
  const read = (value: unknown) => parseJson(JSON.stringify(value));
  const entry = (name: string, ownColumn?: boolean) => ({
    dataType: {
      type: "string",
      valueMappings: Object.fromEntries(range(LABELS, 1).map((label) => [word(label), `${name} ${label}`])),
    },
    traitkit: { closed: true, ownColumn, mutability: options.fixed === true ? "fixed" : undefined },
  });
  const traits = Object.fromEntries(
    NAMES.map((name, index) => [name, entry(name, index === 0 ? options.ownColumn : undefined)]),
  );
  const templates = {
    name: "Token #{id}",
    image: "ipfs://bafybeigdyrzt5sfp7udm7hu76uh7y26nf3efuylqabf3oclgtqy55fbzdi/{id}.png",
  };
  const owners = lotsOf(count).map((lot) => lot.to);
  return {
    config: parseConfig(
      read({ format: 1, name: "Standard", symbol: "STD", standard, firstValues: options.firstValues, templates }),
    ),
    document: parseDocument(read({ traits })),
    tokens: range(count).map((id) => ({
      id: BigInt(id),
      owner: owners[Math.floor(id / LOT_SIZE)],
      traits: new Map(
        options.blank === true ? [] : NAMES.map((name, trait) => [name, `${name} ${labelNumber(id, trait)}`]),
      ),
      text: {},
    })),
  };
}

/** The gas of a whole transaction. */
export async function gasOf(sent: Promise<TransactionResponse>): Promise<number> {
  return Number((await (await sent).wait())?.gasUsed);
}

/** The gas that a view's code takes from cold, without that of a transaction and its calldata. */
export async function executionGas(provider: JsonRpcApiProvider, call: Promise<ContractTransaction>): Promise<number> {
  const { to, data } = await call;
  const brief = { disableMemory: true, disableStack: true, disableStorage: true };
  const { failed, structLogs } = (await provider.send("debug_traceCall", [{ to, data }, "latest", brief])) as {
    failed: boolean;
    structLogs: { gas: number }[];
  };
  if (failed) throw new Error("The view reverted.");
  return Number(structLogs[0]?.gas) - Number(structLogs.at(-1)?.gas);
}

/** The rows of the gas table. Those that end in "Each" are per token. */
export interface GasRows {
  loadEach: number;
  mintAndLoadEach: number;
  setTrait: number;
  setEight: number;
  setList: number;
  rangeEach: number;
  columnRangeEach?: number;
  mintForShort?: number;
  mintForCid?: number;
  deployment: number;
  tokenUri?: number;
  getTraitValue?: number;
}

export const TOKENS = 1000;

/** The inputs of the setters' rows, the same for every contract. Each value differs from the one that is there. */
export const WRITES = {
  /** The first and last of a lot, and of a storage word. The dearest counts. */
  singleIds: [0, 19, 504, 999],
  eight: { id: 339, values: range(8).map((trait) => word(labelNumber(339, trait, 1))) },
  list: {
    ids: range(100).map((index) => 600 + 2 * index),
    values: range(100).map((index) => word(labelNumber(600 + 2 * index, 1, 1))),
  },
};

import { MAX_DOCUMENT_BYTES } from "../collection/cid.js";
import type { Collection } from "../collection/collection.js";
import { TEXT_FIELDS } from "../collection/config.js";
import { contractMetadata } from "../collection/metadata.js";
import { packedBytesOf, picturesOf, type Painting } from "../collection/painting.js";
import type { Token } from "../collection/token.js";
import { runsOf } from "../common/batches.js";
import { isJsonObject, stringifyJson, type Json } from "../common/json.js";
import { labelsOf } from "../traits/codec.js";
import { chooseGroups, recordGas, WIDE_VALUE_GAS, type Circumstances } from "../traits/first-values.js";
import { isWide, storageOf } from "../traits/spec.js";
import type { Trait } from "../traits/trait.js";

/** What a launch may cost, estimated without a chain. */
export interface GasEstimate {
  total: number;
  /** The token contract with its registrar, the renderer, and the settings that join them. */
  deploy: number;
  /** Telling the contract each trait's rules. */
  definitions: number;
  /** Labels, templates and the trait document. */
  labels: number;
  /** Per-token text that fits no template. */
  text: number;
  /** On-chain art, and the contract that draws it. Absent where there is none. */
  art?: number;
  mint: number;
  /** The tokens' first values. */
  traits: number;
}

/** Fitted to the steps of real launches. tools/real-data/check-estimates.ts prints each part beside its step. */
const PRICES = {
  deploy: { erc721: 7_340_000, erc721a: 7_175_000, erc1155: 7_400_000, renderer: 3_535_000, trait: 3_300 },
  definitions: { group: 75_000, trait: 50_000, mappedWord: 46_000 },
  code: {
    byte: 216,
    chunk: 36_000,
    chunkBytes: 8192,
    /** A table up to this size shares the manifest's chunk. */
    inlineBytes: 2048,
    transaction: 24_000,
    manifestBytes: 50,
    manifestBytesATrait: 8,
    manifestBytesAField: 12,
    manifestBytesAList: 16,
  },
  mint: {
    start: 110_000,
    erc721: 25_500,
    erc721a: 2_300,
    erc1155: 48_500,
    lot: 5_500,
    lotOf721a: 27_000,
    holder: 22_000,
  },
  sale: { deploy: 2_200_000, phase: 50_000 },
  /** A picture's entry in its table, a choice's in its layer's, and the average chunk of pictures. */
  art: { painter: 850_000, pictureBytes: 6, choiceBytes: 14, layerBytes: 24, chunkBytes: 1100, chunk: 42_000 },
  value: 20,
};

/** The gas of launching a collection on a chain that has none of it. */
export function estimateGas(collection: Collection): GasEstimate {
  const { config, document, tokens } = collection;
  const given: Circumstances = {
    mode: config.standard === "erc1155" ? "storage" : config.drop ? "code" : (config.firstValues ?? "auto"),
    fresh: tokens.filter((token) => token.traits.size > 0).map(({ id }) => id),
  };
  const groups = chooseGroups(document.traits, given);
  const parts = {
    deploy:
      PRICES.deploy[collection.config.standard] +
      PRICES.deploy.renderer +
      (config.drop === undefined ? 0 : PRICES.sale.deploy + config.drop.phases.length * PRICES.sale.phase) +
      collection.document.traits.length * PRICES.deploy.trait,
    definitions: definitionGas(groups),
    labels: labelGas(collection),
    text: textGas(collection),
    ...(collection.painting && { art: artGas(collection.painting) }),
    mint: mintGas({ ...collection, tokens: tokens.slice(0, config.drop?.reserve) }),
    traits: recordGas(groups, given) + valueGas(collection),
  };
  return { total: sum(Object.values(parts), (part) => part), ...parts };
}

function definitionGas(groups: readonly Trait[][]): number {
  const { group, trait, mappedWord } = PRICES.definitions;
  return groups.length * group + sum(groups.flat(), (one) => trait + storageOf(one).mapped.length * mappedWord);
}

function labelGas({ config, document, tokens }: Collection): number {
  const { byte, chunk, transaction, manifestBytes, manifestBytesATrait, manifestBytesAField, manifestBytesAList } =
    PRICES.code;
  const isOnChain = config.metadata.mode === "onchain";
  const shown = isOnChain ? document.traits : [];
  const fields = TEXT_FIELDS.filter(
    (field) => isOnChain && (config.templates[field] ?? tokens[0]?.text[field]) !== undefined,
  );
  const layout =
    sum(shown, ({ traitType }) => manifestBytesATrait + Buffer.byteLength(traitType)) +
    sum(fields, (field) => manifestBytesAField + Buffer.byteLength(field + (config.templates[field] ?? "")));
  const details = Buffer.byteLength(stringifyJson(contractMetadata(config)));

  const documentBytes = Buffer.byteLength(stringifyJson(document.json));
  const isStored = config.metadata.traitsUri === undefined && documentBytes <= MAX_DOCUMENT_BYTES;
  const lists = (isStored ? document.traits : shown).map(labelsOf).filter((labels) => labels.length > 0);
  // The stored document leaves the labels out, and traits with the same labels share one table.
  const rest = isStored ? Buffer.byteLength(stringifyJson(withoutMappings(document.json))) : 0;
  const tables = new Map(lists.map((labels) => [labels.join("\0"), labels]));
  const pieces = [layout, details, rest, ...[...tables.values()].map(tableBytes)];
  return transaction + chunk + byte * (manifestBytes + lists.length * manifestBytesAList) + sum(pieces, codeGas);
}

function withoutMappings(json: Json): Json {
  if (!isJsonObject(json)) return json;
  return Object.fromEntries(
    Object.entries(json).map(([key, value]) => [key, key === "valueMappings" ? {} : withoutMappings(value)]),
  );
}

function textGas({ config, tokens }: Collection): number {
  if (config.metadata.mode !== "onchain") return 0;
  return sum(TEXT_FIELDS, (field) => codeGas(tableBytes(tokens.map(({ text }) => text[field]))));
}

/** The gas of storing on-chain art, and of deploying its painter. */
export function artGas(painting: Painting): number {
  const { painter, pictureBytes, choiceBytes, layerBytes, chunkBytes, chunk } = PRICES.art;
  const pictures = packedBytesOf(painting) + picturesOf(painting).length * pictureBytes;
  const choices = sum(painting.layers, (layer) => layerBytes + layer.choices.size * choiceBytes);
  return painter + (pictures + choices) * PRICES.code.byte + Math.ceil(pictures / chunkBytes) * chunk;
}

function mintGas({ config: { standard }, tokens }: Collection): number {
  const { mint } = PRICES;
  const lots = runsOf(tokens, (a, b) => follows(a, b) && a.owner === b.owner && a.amount === b.amount).length;
  // An ERC-1155 keeps a balance for each id, which its price for a token includes.
  const holders = standard === "erc1155" ? 0 : new Set(tokens.map(({ owner }) => owner)).size;
  return (
    (tokens.length > 0 ? mint.start : 0) +
    tokens.length * mint[standard] +
    lots * (standard === "erc721a" ? mint.lotOf721a : mint.lot) +
    holders * mint.holder
  );
}

function valueGas({ document: { traits }, tokens }: Collection): number {
  const wide = traits.filter((trait) => isWide(storageOf(trait).kind));
  const wideValues = sum(wide, ({ name }) => tokens.filter((token) => token.traits.has(name)).length);
  return wideValues * WIDE_VALUE_GAS + sum(tokens, (token) => token.traits.size * PRICES.value);
}

function codeGas(bytes: number): number {
  const { byte, chunk, chunkBytes, inlineBytes } = PRICES.code;
  return bytes * byte + (bytes > inlineBytes ? Math.ceil(bytes / chunkBytes) * chunk : 0);
}

/** An entry of a table takes two bytes beside its text. */
function tableBytes(texts: readonly (string | undefined)[]): number {
  return sum(texts, (text) => (text === undefined ? 0 : 2 + Buffer.byteLength(text)));
}

function follows(before: Token, token: Token): boolean {
  return token.id === before.id + 1n;
}

function sum<T>(items: readonly T[], sizeOf: (item: T) => number): number {
  return items.reduce((total, item) => total + sizeOf(item), 0);
}

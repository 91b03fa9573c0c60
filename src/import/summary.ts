import { MAX_DOCUMENT_BYTES } from "../collection/cid.js";
import type { Collection } from "../collection/collection.js";
import type { Standard } from "../collection/config.js";
import { warningsOf, type Warning } from "../collection/warnings.js";
import { JsonNumber, stringifyJson } from "../common/json.js";
import { counted, grouped, listed, table } from "../common/text.js";
import { labelsOf } from "../traits/codec.js";
import { formatDecimal } from "../traits/decimal.js";
import { bitsOf, planGroups, recordsPerWord, wordsPerToken } from "../traits/layout.js";
import { isWide, storageOf } from "../traits/spec.js";
import { labelOf, type Trait } from "../traits/trait.js";

/** One row of the table of traits. */
export interface TraitSummary {
  name: string;
  type: "list" | "text" | "number" | "boolean" | "date";
  /** How many tokens have a value. */
  tokens: number;
  /** Its labels, or the range that the tokens have. */
  values: string;
  /** What it can hold. */
  room: string;
  /** 256 for a value that has a storage word to itself. */
  bits: number;
}

/** What a launch may cost, estimated without a chain. */
export interface GasEstimate {
  total: number;
  deploy: number;
  mint: number;
  traits: number;
  /** Labels and the trait document. */
  labels: number;
  /** Per-token text that fits no template. */
  text: number;
}

/** What `nft import` and `nft check` say of a collection. */
export interface Summary {
  name: string;
  standard: Standard;
  tokens: number;
  firstId?: bigint;
  lastId?: bigint;
  traits: TraitSummary[];
  wordsPerToken: number;
  estimatedGas: GasEstimate;
  warnings: Warning[];
}

const GAS = { deploy: 8_000_000, word: 22_100, load: 500, run: 26_000, byte: 225 };
const MINT_GAS: Record<Standard, number> = { erc721: 25_500, erc721a: 2_500, erc1155: 50_000 };

/** Seconds past this have a year of five digits, and are shown as they are. */
const LAST_DATE = 2.5e11;

/** The traits of a collection, what its launch may cost, and its warnings. */
export function summarize(collection: Collection): Summary {
  const { config, document, tokens } = collection;
  const traits = document.traits.map((trait) => summarizeTrait(trait, collection));
  return {
    name: config.name,
    standard: config.standard,
    tokens: tokens.length,
    firstId: tokens[0]?.id,
    lastId: tokens.at(-1)?.id,
    traits,
    wordsPerToken: Number(wordsPerToken(document.traits).toFixed(3)),
    estimatedGas: estimateGas(collection, traits),
    warnings: warningsOf(collection),
  };
}

/** A summary as text for a terminal, without its warnings. */
export function formatSummary(summary: Summary): string {
  const { name, standard, tokens, firstId, lastId, traits, estimatedGas: gas } = summary;
  const rows = traits.map((trait) =>
    [trait.name, trait.type, grouped(trait.tokens), trait.values, trait.room, String(trait.bits)].map(oneLine),
  );
  const millions = (amount: number): string =>
    `${(amount / 1e6).toLocaleString("en-US", { maximumFractionDigits: 1 })}M`;
  return [
    `${name} (${standard}): ${counted(tokens, "token")}${tokens > 0 ? `, ids ${firstId} to ${lastId}` : ""}`,
    "",
    rows.length === 0 ? "No traits." : table([["Trait", "Type", "Tokens", "Values", "Room for", "Bits"], ...rows]),
    "",
    `Storage: ${summary.wordsPerToken} words a token.`,
    `Launch gas, a rough estimate made without a chain: ${millions(gas.total)}`,
    `  deploy ${millions(gas.deploy)}, mint ${millions(gas.mint)}, traits ${millions(gas.traits)}, ` +
      `labels ${millions(gas.labels)}, per-token text ${millions(gas.text)} (${Math.round((100 * gas.text) / gas.total)}%)`,
  ].join("\n");
}

function oneLine(text: string): string {
  const characters = [...text.replace(/\s+/g, " ")];
  return characters.length > 48 ? `${characters.slice(0, 45).join("")}...` : characters.join("");
}

function summarizeTrait(trait: Trait, collection: Collection): TraitSummary {
  const storage = storageOf(trait);
  let [tokens, low, high]: [number, JsonNumber?, JsonNumber?] = [0];
  for (const token of collection.tokens) {
    const value = token.traits.get(trait.name);
    if (value !== undefined) tokens++;
    if (!(value instanceof JsonNumber)) continue;
    if (low === undefined || Number(value.value) < Number(low.value)) low = value;
    if (high === undefined || Number(value.value) > Number(high.value)) high = value;
  }
  const row = { name: labelOf(trait), tokens, bits: isWide(storage.kind) ? 256 : storage.bits };

  if (trait.type === "boolean") return { ...row, type: "boolean", values: "true, false", room: "" };
  if (trait.closed) {
    const labels = labelsOf(trait);
    const values = `${counted(labels.length, "label")}: ${listed(labels, 5)}`;
    return { ...row, type: "list", values, room: counted(2n ** BigInt(storage.bits) - 1n, "label") };
  }
  if (trait.type === "string") return { ...row, type: "text", values: "free text", room: counted(trait.max, "byte") };

  const isDate = trait.displayType === "date";
  const shown = (text: string): string =>
    isDate && Math.abs(Number(text)) < LAST_DATE ? new Date(Number(text) * 1000).toISOString().slice(0, 10) : text;
  const [min = "", max = ""] = [trait.min, trait.max].map((bound) => shown(formatDecimal(bound, trait.decimals)));
  return {
    ...row,
    type: isDate ? "date" : "number",
    values:
      low === undefined || high === undefined ? "" : [...new Set([shown(low.value), shown(high.value)])].join(" to "),
    room: max.length > 40 ? "256 bits" : isDate && Number(max) >= LAST_DATE ? `${min} on` : `${min} to ${max}`,
  };
}

function estimateGas({ config, document, tokens }: Collection, summaries: readonly TraitSummary[]): GasEstimate {
  let words = summaries.reduce((sum, { bits, tokens: count }) => sum + (bits === 256 ? count : 0), 0);
  // Counted by the ids themselves, because sparse ones share no word.
  for (const group of planGroups(document.traits)) {
    const perWord = BigInt(recordsPerWord(bitsOf(group)));
    words += tokens.filter(({ id }, index) => id / perWord !== (tokens[index - 1]?.id ?? -perWord) / perWord).length;
  }
  const runs = tokens.filter(({ id, owner }, index) => {
    const before = tokens[index - 1];
    return before?.id !== id - 1n || before.owner !== owner;
  }).length;

  const bytes = (texts: string[]): number => texts.reduce((sum, text) => sum + Buffer.byteLength(text), 0);
  const isOnChain = config.metadata.mode === "onchain";
  const documentBytes = config.metadata.traitsUri === undefined ? bytes([stringifyJson(document.json)]) : 0;
  const labelBytes = isOnChain ? bytes(document.traits.flatMap(labelsOf)) : 0;
  const parts = {
    deploy: GAS.deploy,
    mint: tokens.length * MINT_GAS[config.standard] + runs * GAS.run,
    traits: words * GAS.word + (summaries.length > 0 ? tokens.length * GAS.load : 0),
    labels: (labelBytes + (documentBytes <= MAX_DOCUMENT_BYTES ? documentBytes : 0)) * GAS.byte,
    text: isOnChain ? tokens.reduce((sum, { text }) => sum + bytes(Object.values(text)), 0) * GAS.byte : 0,
  };
  return { total: Object.values(parts).reduce((sum, part) => sum + part), ...parts };
}

import type { Collection } from "../collection/collection.js";
import type { Standard } from "../collection/config.js";
import { warningsOf, type Warning } from "../collection/warnings.js";
import { JsonNumber } from "../common/json.js";
import { counted, grouped, listed, table } from "../common/text.js";
import { labelsOf } from "../traits/codec.js";
import { formatDecimal } from "../traits/decimal.js";
import { wordsPerToken } from "../traits/layout.js";
import { highestRaise, isWide, storageOf } from "../traits/spec.js";
import { labelOf, type Mutability, type Trait } from "../traits/trait.js";
import { estimateGas, type GasEstimate } from "./gas-estimate.js";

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
  /** The highest `maxValue` that a later launch can give a number, where that is above the present one. */
  canRiseTo?: string;
  /** 256 for a value that has a storage word to itself. */
  bits: number;
  mutability: Mutability;
  holderCanUpdate: boolean;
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

/** Seconds past this have a year of five digits, and are shown as they are. */
const LAST_DATE = 2.5e11;

/** The traits of a collection, what its launch may cost, and its warnings. */
export function summarize(collection: Collection, warnings = warningsOf(collection)): Summary {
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
    estimatedGas: estimateGas(collection),
    warnings,
  };
}

/** A summary as text for a terminal, without its warnings. */
export function formatSummary(summary: Summary): string {
  const { name, standard, tokens, firstId, lastId, traits, estimatedGas: gas } = summary;
  const rows = traits.map((trait) =>
    [
      trait.name,
      trait.type,
      grouped(trait.tokens),
      trait.values,
      roomOf(trait),
      String(trait.bits),
      changesOf(trait),
    ].map(oneLine),
  );
  return [
    `${name} (${standard}): ${counted(tokens, "token")}${tokens > 0 ? `, ids ${firstId} to ${lastId}` : ""}`,
    "",
    rows.length === 0
      ? "No traits."
      : table([["Trait", "Type", "Tokens", "Values", "Room for", "Bits", "Mutability"], ...rows]),
    "",
    ...permanenceOf(traits),
    `Storage: ${summary.wordsPerToken} words a token.`,
    `Launch gas, estimated without a chain: ${rounded(gas.total)}`,
    `  deployment ${rounded(gas.deploy)}, traits ${rounded(gas.definitions)}, labels ${rounded(gas.labels)}, ` +
      (gas.art === undefined ? "" : `art ${rounded(gas.art)}, `) +
      `per-token text ${rounded(gas.text)}, mints ${rounded(gas.mint)}, first values ${rounded(gas.traits)}`,
  ].join("\n");
}

function rounded(gas: number): string {
  return gas.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 3 });
}

function roomOf({ room, canRiseTo }: TraitSummary): string {
  return canRiseTo === undefined ? room : `${room}, can rise to ${canRiseTo}`;
}

function changesOf({ mutability, holderCanUpdate }: TraitSummary): string {
  if (mutability === "fixed") return "fixed";
  return `${mutability === "dynamic" ? "changeable" : counted(mutability, "change")}${holderCanUpdate ? ", holder too" : ""}`;
}

function permanenceOf(traits: readonly TraitSummary[]): string[] {
  const open = traits.filter(({ mutability }) => mutability !== "fixed").map(({ name }) => oneLine(name));
  if (open.length === 0)
    return traits.length === 0 ? [] : ["Every trait is fixed: nobody can change a value after its mint."];
  const which = open.length === traits.length ? "here, every trait" : listed(open);
  return [
    `Your team can change whatever is not fixed, even on a token that is sold: ${which}.`,
    'To rule that out, import with --fixed all or --fixed "<names>", or set "mutability" in traits.json.',
  ];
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
  const { mutability, holderCanUpdate } = trait;
  const row = {
    name: labelOf(trait),
    tokens,
    mutability,
    holderCanUpdate,
    bits: isWide(storage.kind) ? 256 : storage.bits,
  };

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
  const highest = highestRaise(trait.min, trait.max, storage.bits);
  const canRise = trait.type === "decimal" && mutability !== "fixed" && !isWide(storage.kind) && highest > trait.max;
  return {
    ...row,
    ...(canRise && { canRiseTo: shown(formatDecimal(highest, trait.decimals)) }),
    type: isDate ? "date" : "number",
    values:
      low === undefined || high === undefined ? "" : [...new Set([shown(low.value), shown(high.value)])].join(" to "),
    room: max.length > 40 ? "256 bits" : isDate && Number(max) >= LAST_DATE ? `${min} on` : `${min} to ${max}`,
  };
}

import { ZeroHash, type ContractRunner } from "ethers";
import { parseAddress } from "../../collection/config.js";
import { parseUint } from "../../collection/token.js";
import { at, TraitkitError } from "../../common/errors.js";
import { quote } from "../../common/text.js";
import { unlessRefused } from "../../rpc/optional-view.js";
import { decodeValue, encodeValue, valueText, type TraitInput } from "../../traits/codec.js";
import type { TraitDocument } from "../../traits/document.js";
import { findTrait, labelOf, SALE_RULES, type Trait } from "../../traits/trait.js";
import { wordToHex } from "../../traits/word.js";
import { collectionAt } from "../contracts.js";
import { readTraitDocument, type DocumentOptions } from "../document.js";
import { explained } from "../reverts.js";
import { COMPARISONS, type Comparison, type Condition } from "./encoding.js";

type TraitComparison = Exclude<Comparison, "fingerprint">;

/** What a trait must be at the sale, such as `{ gte: 10, lte: 20 }`. Null is the word zero, which an unset trait reads as. */
export type Requirement = Partial<Record<TraitComparison, TraitInput>>;

/** An NFT that changes hands, and what is asked of it beyond its document's `validateOnSale` rules. */
export interface SaleItem {
  token: string;
  /** Leave it out for a collection offer, or any other item that is chosen by criteria. */
  tokenId?: bigint | string;
  /** By trait name. An entry takes the place of that trait's rule, and `{}` drops the rule. */
  require?: Record<string, Requirement>;
  /** Also demand that the token's ERC-5646 fingerprint stays as it is. */
  unchanged?: boolean;
  /** In place of the document that the contract gives. */
  document?: TraitDocument;
}

/** Conditions, and what their author should know before signing. */
export interface Terms {
  conditions: Condition[];
  warnings: string[];
}

/** A comparison with a word; without one, with the token's present value. */
interface Demand {
  trait: Trait;
  comparison: TraitComparison;
  word?: bigint;
}

const MEANINGS: Record<TraitComparison, { words: string; holds: (actual: bigint, value: bigint) => boolean }> = {
  eq: { words: "be", holds: (actual, value) => actual === value },
  neq: { words: "differ from", holds: (actual, value) => actual !== value },
  lt: { words: "be below", holds: (actual, value) => actual < value },
  lte: { words: "be at most", holds: (actual, value) => actual <= value },
  gt: { words: "be above", holds: (actual, value) => actual > value },
  gte: { words: "be at least", holds: (actual, value) => actual >= value },
};
const [ERC7496, ERC5646] = ["0xaf332f3e", "0xf5112315"];

/** The conditions for one item: its document's rules against its present traits, and what the caller adds. */
export async function termsFor(runner: ContractRunner, item: SaleItem, options: DocumentOptions): Promise<Terms> {
  const token = parseAddress(item.token);
  const tokenId = item.tokenId === undefined ? undefined : parseUint(String(item.tokenId));
  const place = tokenId === undefined ? `any token of ${token}` : `token ${tokenId} of ${token}`;
  const contract = collectionAt(token, runner);
  const overrides = { blockTag: options.blockTag };
  const requireStandard = async (id: string, refusal: string): Promise<void> => {
    if (!(await unlessRefused(contract.supportsInterface(id, overrides)))) throw new TraitkitError(refusal);
  };

  await requireStandard(ERC7496, `${token} is not an ERC-7496 contract, so it has no traits to protect.`);
  const { traits } = item.document ?? (await readTraitDocument(token, runner, options));
  const demands = at(place, () => demandsOf(traits, item));
  const keys = demands.map(({ trait }) => trait.key);
  const present =
    tokenId === undefined ? [] : await explained(contract.getTraitValues(tokenId, keys, overrides), traits);

  const warnings: string[] = [];
  const conditions = demands.map(({ trait, comparison, word }, index): Condition => {
    const actual = present[index] === undefined ? undefined : BigInt(present[index]);
    const value = word ?? actual;
    if (value === undefined) {
      throw new TraitkitError(
        `${place}: ${labelOf(trait)} has the rule ${trait.validateOnSale}, and there is no one token to compare with. ` +
          `Give a value, as in require: { ${quote(trait.name)}: { ${comparison}: ... } }, or {} to drop the rule.`,
      );
    }
    if (actual !== undefined && !MEANINGS[comparison].holds(actual, value)) {
      warnings.push(`${place} cannot be sold until it changes: ${shortfall(trait, comparison, value, actual)}.`);
    }
    return { token, tokenId, comparison, traitKey: trait.key, value: wordToHex(value) };
  });

  if (item.unchanged === true) {
    if (tokenId === undefined) throw new TraitkitError(`${place}: "unchanged" needs a tokenId.`);
    await requireStandard(ERC5646, `${token} gives no ERC-5646 fingerprint, which "unchanged" needs.`);
    const value = await explained(contract.getStateFingerprint(tokenId, overrides));
    conditions.push({ token, tokenId, comparison: "fingerprint", traitKey: ZeroHash, value });
  }
  if (conditions.length === 0) warnings.push(`${place} is not protected: none of its traits has a sale rule.`);
  return { conditions, warnings };
}

/** A condition that is not met, in words: `Level must be at least 12, and is 3`. */
export function shortfall(trait: Trait, comparison: TraitComparison, value: bigint, actual: bigint): string {
  const shown = (word: bigint): string => {
    const decoded = decodeValue(trait, word);
    return decoded === undefined ? "unset" : typeof decoded === "string" ? quote(decoded) : valueText(decoded);
  };
  return `${labelOf(trait)} must ${MEANINGS[comparison].words} ${shown(value)}, and is ${shown(actual)}`;
}

function demandsOf(traits: readonly Trait[], item: SaleItem): Demand[] {
  const required = Object.entries(item.require ?? {}).map(([name, requirement]) => ({
    trait: findTrait(traits, name),
    requirement,
  }));
  const ruled = traits
    .filter((trait) => trait.validateOnSale !== "none" && !required.some((entry) => entry.trait === trait))
    .map((trait) => ({
      trait,
      comparison: COMPARISONS[SALE_RULES.indexOf(trait.validateOnSale) - 1] as TraitComparison,
    }));
  const demands = [...ruled, ...required.flatMap(({ trait, requirement }) => requiredDemands(trait, requirement))];
  for (const { trait, comparison } of demands) {
    if (comparison !== "eq" && comparison !== "neq") requireOrdered(trait);
  }
  return demands;
}

function requiredDemands(trait: Trait, requirement: Requirement): Demand[] {
  // A bare value has no entries, and would drop the rule in silence.
  const isPlain = typeof requirement === "object" && requirement?.constructor === Object;
  const entries = isPlain ? Object.entries(requirement) : [];
  if (!isPlain || entries.some(([name, input]) => !Object.hasOwn(MEANINGS, name) || input === undefined)) {
    throw new TraitkitError(
      `what is required of ${labelOf(trait)} must be an object that gives a value for eq, neq, lt, lte, gt or gte.`,
    );
  }
  return entries.map(([comparison, input]) => ({
    trait,
    comparison: comparison as TraitComparison,
    word: input === null ? 0n : encodeValue(trait, input),
  }));
}

/** The zone orders words as uint256, so this fails unless a larger word means a larger value. */
function requireOrdered(trait: Trait): void {
  const plain = { ...trait, mappings: new Map() };
  const isRemapped = ([word, value]: [bigint, unknown]): boolean =>
    value !== null && String(value) !== String(decodeValue(plain, word));
  let reason: string | undefined;
  if (trait.type === "string") reason = "is text, which has no order";
  else if (trait.signed) reason = "is signed, and as a word a negative number is above every positive one";
  else if ([...trait.mappings].some(isRemapped))
    reason = "has valueMappings, so its words are not in its values' order";
  if (reason !== undefined) {
    throw new TraitkitError(
      `${labelOf(trait)} ${reason}. Require eq or neq of it instead, or {} to drop the document's rule.`,
    );
  }
}

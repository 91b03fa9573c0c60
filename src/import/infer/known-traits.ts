import { TraitkitError } from "../../common/errors.js";
import { counted, listed, quote } from "../../common/text.js";
import { encodeValue, labelsOf } from "../../traits/codec.js";
import { labelOf, type Trait, type TraitValue } from "../../traits/trait.js";
import { fold, unguarded } from "../field-roles.js";
import { numberIn } from "../parse-cell.js";
import { placeOfRow, type Column, type Gathered, type Row, type Value } from "../token-rows.js";
import { Conventions } from "./conventions.js";
import { hashIn } from "./hashes.js";

/** A row's values by trait name. Null says that the trait has no value. */
export type BoundValues = Map<string, TraitValue | null>;

/** The traits that a column's values may belong to, best first. */
interface Target {
  traits: Trait[];
  /** The column names a `trait_type`, and so speaks for all the traits that share it. */
  isShared: boolean;
}

const JSON_KINDS = { string: "string", decimal: "number", epochSeconds: "number", boolean: "boolean" };

/** A function that types a row's values by traits that are already known, and checks them as the contract would. */
export function bindTraits(source: Gathered, traits: readonly Trait[], msDates = false): (row: Row) => BoundValues {
  const conventions = new Conventions(source, msDates);
  const targets = new Map(source.columns.map((column) => [column, targetOf(column, traits)]));
  const labels = new Map(traits.map((trait) => [trait, new Set(labelsOf(trait))]));
  const outcomes = new Map(traits.map((trait) => [trait, new Map<Value, TraitValue | TraitkitError>()]));

  function convert(value: Value, trait: Trait): TraitValue {
    const given = value.value ?? "";
    if (trait.type === "string") {
      // A label that has spaces around it in the document is matched with them.
      const exact = value.column.origin === "table" ? unguarded(value.written) : value.written;
      return labels.get(trait)?.has(exact) === true ? exact : String(given);
    }
    if (trait.type === "boolean") return conventions.read("boolean", value) ?? flagIn(String(given)) ?? given;
    const isDate = trait.type === "epochSeconds" || trait.displayType === "date";
    return hashIn(value) ?? numberIn(String(conventions.read(isDate ? "date" : "number", value) ?? given)) ?? given;
  }

  function attempt(value: Value, trait: Trait): TraitValue | TraitkitError {
    let outcome = outcomes.get(trait)?.get(value);
    if (outcome !== undefined) return outcome;
    outcome = convert(value, trait);
    try {
      encodeValue(trait, outcome);
    } catch (error) {
      if (!(error instanceof TraitkitError)) throw error;
      outcome = error;
    }
    outcomes.get(trait)?.set(value, outcome);
    return outcome;
  }

  return (row) => {
    const values: BoundValues = new Map();
    const used = new Set<Trait>();
    const spokenFor = new Set<Trait>();
    const refuse = (reason: string): never => {
      throw new TraitkitError(`${placeOfRow(row)}: ${reason}`);
    };
    for (const value of row.values) {
      const { name } = value.column;
      const target = targets.get(value.column) ?? { traits: [], isShared: false };
      const open = target.traits.filter((trait) => !used.has(trait));
      const [first] = open;
      // A blank keeps its place, so that the second of two columns with one name still means the second trait.
      if (value.gap === "empty" || value.gap === "dropped" || value.value === null) {
        if (target.traits.length === 0 && value.value === null) refuse(unknownTrait(name, traits));
        if (first === undefined) continue;
        const isEmptyText =
          value.gap === "empty" && (value.column.kind === "string" || (first.closed && value.written !== ""));
        if (isEmptyText && attempt(value, first) === value.written) values.set(first.name, value.written);
        else if (value.gap !== "empty") values.set(first.name, null);
        if (value.gap !== "empty" && target.isShared) for (const trait of open) spokenFor.add(trait);
        if (value.gap !== "dropped" || !target.isShared) used.add(first);
        continue;
      }

      if (target.traits.length === 0) refuse(unknownTrait(name, traits));
      const trait = open.find((candidate) => !(attempt(value, candidate) instanceof TraitkitError)) ?? first;
      if (trait === undefined)
        return refuse(`${quote(name)} takes ${counted(target.traits.length, "value")}, and has more.`);
      const outcome = attempt(value, trait);
      values.set(trait.name, outcome instanceof TraitkitError ? refuse(outcome.message) : outcome);
      used.add(trait);
      if (target.isShared) for (const other of open) spokenFor.add(other);
    }
    for (const trait of spokenFor) if (!used.has(trait) && trait.mappings.has(0n)) values.set(trait.name, null);
    return values;
  };
}

function targetOf({ name, origin, kind, displayType, repeats }: Column, traits: readonly Trait[]): Target {
  for (const key of [(text: string): string => text, (text: string): string => text.trim(), fold]) {
    const matching = (field: "name" | "displayName" | "traitType"): Trait[] =>
      traits.filter((trait) => key(trait[field]) === key(name));
    const sharing = matching("traitType");
    const ways = origin === "attribute" ? (["displayName", "name"] as const) : (["name", "displayName"] as const);
    const named = ways.map(matching).find((matches) => matches.length > 0) ?? [];
    const isShared = sharing.length > 0 && (origin === "attribute" || named.length === 0 || repeats > 1);
    // Among traits that share a trait_type, a value belongs to one of its own JSON type and display type.
    const misfit = (trait: Trait): number =>
      (kind === "untyped" || kind === JSON_KINDS[trait.type] ? 0 : 2) +
      (origin !== "attribute" || trait.displayType === displayType ? 0 : 1);
    const kin = named.some((trait) => sharing.includes(trait)) ? sharing : [];
    const found = isShared ? sharing : named.length === 1 ? [...new Set([...named, ...kin])] : [];
    const isOneType = new Set(sharing.map((trait) => trait.traitType)).size <= 1;
    if (found.length > 0 && isOneType) return { traits: found.toSorted((a, b) => misfit(a) - misfit(b)), isShared };
  }
  return { traits: [], isShared: false };
}

function flagIn(text: string): boolean | undefined {
  return /^(1|yes)$/i.test(text) ? true : /^(0|no)$/i.test(text) ? false : undefined;
}

function unknownTrait(name: string, traits: readonly Trait[]): string {
  const known = traits.length === 0 ? "There are none" : `The traits are ${listed(traits.map(labelOf), 12)}`;
  return `there is no trait ${quote(name)}. ${known}. To read past it, add --columns "${name}=extra".`;
}

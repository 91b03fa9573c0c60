import { at, TraitkitError } from "../common/errors.js";
import { JsonNumber, type JsonObject } from "../common/json.js";
import { quote } from "../common/text.js";
import { canonicalDecimal, parseDecimal } from "../traits/decimal.js";
import { parseDocument, type TraitDocument } from "../traits/document.js";
import { traitsCalled, traitsListed } from "../traits/named.js";
import type { Trait } from "../traits/trait.js";

/** What the user decides about traits for good. Each is spelled as its flag is. */
export interface Permanence {
  /** The traits that can never change after the mint: `all`, or names such as `Hat,Eyes`. */
  fixed?: string;
  /** The least and the most that numbers can be: `Level=1..120,XP=0..1000000`. */
  bounds?: string;
}

const BOUND = /\s*([^=]+?)\s*=\s*(-?\d+(?:\.\d+)?)\s*\.\.\s*(-?\d+(?:\.\d+)?)\s*(?:[,;]|$)/gy;

/** The document with the user's decisions written into it. */
export function withPermanence(document: TraitDocument, { fixed, bounds }: Permanence): TraitDocument {
  if (fixed === undefined && bounds === undefined) return document;
  const entries = { ...(document.json.traits as JsonObject) };
  const amend = ({ name }: Trait, part: "dataType" | "traitkit", fields: JsonObject): void => {
    const entry = entries[name] as JsonObject;
    entries[name] = { ...entry, [part]: { ...(entry[part] as JsonObject | undefined), ...fields } };
  };
  for (const trait of fixedTraits(document.traits, fixed)) amend(trait, "traitkit", { mutability: "fixed" });
  for (const [name, min, max] of bounds === undefined ? [] : parseBounds(bounds)) {
    for (const trait of at("--bounds", () => numbersCalled(document.traits, name))) {
      const places = Math.max(trait.decimals, ...[min, max].map((bound) => parseDecimal(bound)?.places ?? 0));
      amend(trait, "dataType", {
        signed: trait.signed || min.startsWith("-"),
        decimals: new JsonNumber(String(places)),
        minValue: new JsonNumber(min),
        maxValue: new JsonNumber(max),
      });
    }
  }
  const flags = [fixed === undefined ? [] : "--fixed", bounds === undefined ? [] : "--bounds"].flat().join(" and ");
  return at(flags, () => parseDocument({ ...document.json, traits: entries }));
}

/** The traits that `--fixed` names. */
export function fixedTraits(traits: readonly Trait[], fixed: string | undefined): readonly Trait[] {
  if (fixed === undefined) return [];
  return fixed.trim().toLowerCase() === "all" ? traits : at("--fixed", () => traitsListed(traits, fixed));
}

function parseBounds(text: string): [name: string, min: string, max: string][] {
  const found = [...text.matchAll(BOUND)];
  if (text === "" || found.map(([whole]) => whole).join("") !== text) {
    throw new TraitkitError(`--bounds takes ranges such as "Level=1..120,Luck=-2.5..2.5", not ${quote(text)}.`);
  }
  return found.map(([, name = "", min = "", max = ""], index) => {
    if (found.findIndex((other) => other[1] === name) < index)
      throw new TraitkitError(`--bounds names ${quote(name)} twice.`);
    return [name, canonicalDecimal(min), canonicalDecimal(max)];
  });
}

function numbersCalled(traits: readonly Trait[], name: string): Trait[] {
  const numbers = traitsCalled(traits, name).filter(({ type }) => type === "decimal");
  if (numbers.length > 0) return numbers;
  throw new TraitkitError(`${quote(name)} is not a number. If it should be, add --columns "${name}=number".`);
}

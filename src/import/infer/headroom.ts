import { JsonNumber, type JsonObject } from "../../common/json.js";
import { parseDocument, type TraitDocument } from "../../traits/document.js";
import { bitsOf, planGroups, recordsPerWord } from "../../traits/layout.js";
import { highestIn, Kind, storageOf } from "../../traits/spec.js";
import type { Trait } from "../../traits/trait.js";

/** Two more bits let a range grow to four times its size, as an inferred one can. */
const MOST_SPARE_BITS = 2;
const MAX_NUMBER_BITS = 96;

/**
 * The widths of the changeable numbers whose bounds the user gave, with the bits to spare that cost the source's tokens
 * no storage word. An inferred bound needs none, since it has its room within it.
 */
export function headroomFor(traits: readonly Trait[], inferred: readonly Trait[], tokens: number): Map<string, number> {
  const widths = new Map<string, number>();
  const wordsFor = (bits: number): number => Math.ceil(tokens / recordsPerWord(bits));
  const isBounded = ({ name, min, max }: Trait): boolean =>
    inferred.some((other) => other.name === name && (other.min !== min || other.max !== max));
  const room = (trait: Trait): bigint => highestIn(trait.min, storageOf(trait).bits) - trait.max;

  for (const group of planGroups(traits)) {
    const numbers = group
      .filter((trait) => trait.mutability !== "fixed" && storageOf(trait).kind === Kind.Number && isBounded(trait))
      .sort((a, b) => Number(room(a) - room(b)));
    let bits = bitsOf(group);
    for (let round = 0; round < MOST_SPARE_BITS; round++) {
      for (const trait of numbers) {
        const width = (widths.get(trait.name) ?? storageOf(trait).bits) + 1;
        if (width > MAX_NUMBER_BITS || bits + 1 > 254 || wordsFor(bits + 1) > wordsFor(bits)) continue;
        widths.set(trait.name, width);
        bits++;
      }
    }
  }
  return widths;
}

/** The document with these widths written into it. */
export function withWidths(document: TraitDocument, widths: ReadonlyMap<string, number>): TraitDocument {
  if (widths.size === 0) return document;
  const entries = { ...(document.json.traits as JsonObject) };
  for (const [name, bits] of widths) {
    const entry = entries[name] as JsonObject;
    const traitkit = { ...(entry.traitkit as JsonObject | undefined), bits: new JsonNumber(String(bits)) };
    entries[name] = { ...entry, traitkit };
  }
  return parseDocument({ ...document.json, traits: entries });
}

import { at } from "../common/errors.js";
import { encodeValue } from "../traits/codec.js";
import { findTrait, type Trait } from "../traits/trait.js";
import { bindTraits, type BoundValues } from "./infer/known-traits.js";
import { Notes } from "./notes.js";
import type { ReadOptions } from "./options.js";
import type { Remembered } from "./remembered.js";
import { findSource } from "./sources/files.js";
import { gather, placeOfRow } from "./token-rows.js";

/** What a file says of one token. */
export interface Change {
  id: bigint;
  /** Such as `changes.csv line 41`. */
  place: string;
  /** By trait name. Null clears a trait, and a trait that is absent stays as it is. */
  values: BoundValues;
}

/**
 * Reads a file or folder of new trait values, in any form that `nft import` reads, and checks each against its trait.
 * A blank cell changes nothing, and a JSON null or a dropped placeholder clears. Values under a shared `trait_type`
 * replace all that the token has under it. The changes come in the order of their ids; notes go to `options.reporter`.
 * What is `remembered` from the import applies to the columns that the file has, unless `options` say otherwise.
 *
 * @example const changes = await readChanges("changes.csv", document.traits);
 */
export async function readChanges(
  path: string,
  traits: readonly Trait[],
  options: ReadOptions = {},
  remembered: Remembered = {},
): Promise<Change[]> {
  const notes = new Notes();
  const source = await gather(findSource(path), options, notes, traits, remembered);
  const valuesOf = bindTraits(source, traits);
  const ignored = new Set<string>();

  const changes = source.rows.map((row) => {
    const values = valuesOf(row);
    for (const [name, value] of values) {
      if (value === null) at(placeOfRow(row), () => encodeValue(findTrait(traits, name), null));
    }
    const { owner, amount, cap, text, extra } = row;
    for (const [name, value] of Object.entries({ ...extra, ...text, owner, amount, cap }))
      if (value !== undefined) ignored.add(name);
    return { id: row.id, place: row.place, values };
  });
  notes.list("Only traits are changed, so these were not used", [...ignored]);
  for (const note of [...notes.all(), ...notes.doubts().map(({ message }) => message)]) options.reporter?.note(note);
  return changes;
}

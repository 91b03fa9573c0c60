import { readHead } from "../../../collection/folder.js";
import { at, TraitkitError } from "../../../common/errors.js";
import { quote } from "../../../common/text.js";
import { encodeValue, parseValue } from "../../../traits/codec.js";
import { findTrait, labelOf, type Trait, type TraitValue } from "../../../traits/trait.js";
import { command } from "../../command.js";
import { parseIds } from "../../ids.js";
import type { SendingArgs } from "../../launched.js";
import { sendChanges } from "../../send-changes.js";

export default command<SendingArgs & { ids: string; values: string[] }>(async (args, context) => {
  const { traits } = (await readHead(args.dir)).document;
  const ids = parseIds(args.ids);
  const values = at(`token${ids.length > 1 ? "s" : ""} ${args.ids}`, () => parseAssignments(args.values, traits));
  const changes = ids.map(({ id, inRange }) => ({ id, place: `token ${id}`, values, optional: inRange }));
  return sendChanges(args, context, traits, changes);
});

/** Reads `Level=12`. Nothing after the sign clears the trait, or is empty text where the trait cannot be cleared. */
function parseAssignments(assignments: readonly string[], traits: readonly Trait[]): Map<string, TraitValue | null> {
  const values = new Map<string, TraitValue | null>();
  for (const assignment of assignments) {
    if (!assignment.includes("=")) throw new TraitkitError(`${quote(assignment)} is not of the form Trait=value.`);
    // A trait's name may itself hold the sign.
    const known = traits.find(({ name }) => name.includes("=") && assignment.startsWith(`${name}=`));
    const name = known?.name ?? assignment.slice(0, assignment.indexOf("="));
    const trait = findTrait(traits, name);
    const text = assignment.slice(name.length + 1);
    const isEmptyText = trait.type === "string" && !trait.closed && !trait.mappings.has(0n);
    const value = text === "" && !isEmptyText ? null : parseValue(trait, text);
    if (values.has(trait.name)) throw new TraitkitError(`${labelOf(trait)} is given twice.`);
    encodeValue(trait, value);
    values.set(trait.name, value);
  }
  return values;
}

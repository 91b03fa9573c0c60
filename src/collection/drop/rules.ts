import { at, TraitkitError } from "../../common/errors.js";
import { quote } from "../../common/text.js";
import type { CollectionHead } from "../collection.js";
import type { DropConfig } from "../config.js";
import { parseTemplate } from "../template.js";
import { secondsOf } from "./schema.js";

/** Checks that the parts of `drop` agree with each other. */
export function checkDropConfig({ config: { drop }, document }: CollectionHead): void {
  if (drop === undefined) return;
  drop.phases.forEach((phase, index) => {
    const fault = phaseFault(phase, drop.phases.slice(0, index));
    if (fault !== undefined) throw new TraitkitError(`drop.phases.${index} (${quote(phase.name)}): ${fault}.`);
  });
  if (drop.placeholder !== undefined && drop.reveal === "none") {
    throw new TraitkitError('drop.placeholder: with "reveal": "none" no token ever shows it. Take one of them out.');
  }
  for (const [field, source] of Object.entries(drop.placeholder ?? {})) {
    at(`drop.placeholder.${field}`, () => {
      if (parseTemplate(source, document.traits).slots.every((slot) => typeof slot === "string")) return;
      throw new TraitkitError("a token has no traits before the reveal, so only {id} and {id:hex} can be filled in.");
    });
  }
}

function phaseFault(phase: DropConfig["phases"][number], earlier: DropConfig["phases"]): string | undefined {
  const [before, start] = [earlier.at(-1), Number(secondsOf(phase.start))];
  if (earlier.some(({ name }) => name === phase.name)) return "an earlier phase has this name. Give each its own";
  if (Number(secondsOf(phase.end)) <= start) return "its end must come after its start";
  if (before !== undefined && start < Number(secondsOf(before.end))) {
    return `it starts before ${quote(before.name)} ends, at ${before.end}. Phases follow each other, and do not overlap`;
  }
  if (phase.public === true && phase.allowlist !== undefined) return 'it has an allowlist and is "public". Keep one';
  if (phase.public !== true && phase.allowlist === undefined) {
    return 'say who may buy, with "allowlist": "<file>" or "public": true';
  }
  return undefined;
}

import type { Collection } from "../../collection/collection.js";
import { valueShown } from "../../collection/token.js";
import { groupBy } from "../../common/batches.js";
import { valueText } from "../../traits/codec.js";
import { valuesOf } from "../inventory.js";
import type { Match } from "./matching.js";
import { cornerColor, type Original } from "./originals.js";

const BACKGROUND = /^(background|backdrop|bg)([\s_-]*colou?r)?$/i;

/**
 * A layer of colours for a background trait whose labels have no files. A label is its own colour if it is written
 * as one, and otherwise takes that of the corner of a finished image. It may match no label at all.
 */
export async function colorLayer(
  collection: Collection,
  matches: readonly Match[],
  originals: readonly Original[],
): Promise<Match | undefined> {
  const trait = collection.document.traits.find(({ displayName }) => BACKGROUND.test(displayName));
  if (trait === undefined) return undefined;
  const own = matches.filter(({ traits }) => traits.includes(trait));
  if (own.some(({ labelsWithoutFile }) => labelsWithoutFile.length === 0)) return undefined;

  const byLabel = groupBy(originals, ({ token }) => valueText(valueShown(token, trait) ?? ""));
  const colors = new Map<string, string>();
  const labelsWithoutFile: string[] = [];
  for (const label of valuesOf(collection, trait)) {
    const original = byLabel.get(label)?.[0];
    const color = /^#?[\da-f]{6}$/i.test(label) ? label.replace(/^#?/, "#") : original && (await cornerColor(original));
    if (color !== undefined) colors.set(label, color);
    else if (own.every((match) => match.labelsWithoutFile.includes(label))) labelsWithoutFile.push(label);
  }
  const layer = { trait: trait.name, values: Object.fromEntries(colors) };
  return { name: `${trait.name} colours`, traits: [trait], layer, copies: new Map(), labelsWithoutFile };
}

import { runsOf } from "../../common/batches.js";
import { isJsonObject, stringifyJson } from "../../common/json.js";
import type { TraitDocument } from "../../traits/document.js";
import type { Trait } from "../../traits/trait.js";
import { ascending } from "../../traits/word.js";
import { labelEntriesOf } from "./contents.js";
import { packKey, packText, uint } from "./packing.js";

/**
 * The gas that the renderer may spend on putting labels back into a document, and the most that each takes. Labels past
 * it stay in the document's text. A manifest's address depends on these, so they are no part of the cost model.
 */
const SHARING = { budget: 9_500_000, label: 7_000, shortKey: 2_000, scattered: 6_000, run: 4_000, escapedByte: 300 };

/** Members of `valueMappings` whose keys follow each other, which the renderer spells out from the trait's labels. */
interface LabelRun {
  trait: Trait;
  firstKey: bigint;
  digits: number;
  count: number;
}

/** A document's JSON is `texts[0]`, `runs[0]`, `texts[1]`, ... `gas` is the most that the runs take to spell out. */
export interface SplitDocument {
  texts: string[];
  runs: LabelRun[];
  gas: number;
}

/** Takes the labels out of a trait document's JSON, so that they are stored once. */
export function splitDocument({ json, traits }: TraitDocument): SplitDocument {
  const whole = stringifyJson(json);
  const split: SplitDocument = { texts: [], runs: [], gas: 0 };
  let position = 0;
  for (const trait of traits) {
    const entry = isJsonObject(json.traits) ? json.traits[trait.name] : undefined;
    const mappings = isJsonObject(entry) && isJsonObject(entry.dataType) ? entry.dataType.valueMappings : undefined;
    const members = Object.entries(isJsonObject(mappings) ? mappings : {}).map(([key, label]) => ({
      key,
      label,
      // The renderer writes keys in lower case, and labels as strings or null.
      isSpelled: (typeof label === "string" || label === null) && key === key.toLowerCase(),
    }));
    const runs = runsOf(
      members,
      (a, b) => a.isSpelled && b.isSpelled && a.key.length === b.key.length && BigInt(b.key) === BigInt(a.key) + 1n,
    );
    // A table with a gap in its keys has to be searched.
    const words = labelEntriesOf(trait)
      .map(([word]) => word)
      .sort(ascending);
    const isScattered = runsOf(words, (a, b) => b === a + 1n).length > 1;
    const lookUp = SHARING.label + (isScattered ? SHARING.scattered : 0);
    for (const run of runs) {
      const [first] = run;
      if (!first?.isSpelled) continue;
      const texts: string[] = [];
      for (const { key, label } of run) {
        const text = stringifyJson(label);
        const escaping = text.includes("\\") ? SHARING.escapedByte * Buffer.byteLength(text) : 0;
        const gas =
          (texts.length === 0 ? SHARING.run : 0) + lookUp + (key.length < 66 ? SHARING.shortKey : 0) + escaping;
        if (split.gas + gas > SHARING.budget) break;
        split.gas += gas;
        texts.push(`"${key}":${text}`);
      }
      if (texts.length === 0) continue;
      const spelled = texts.join(",");
      const start = whole.indexOf(spelled, position);
      if (start < 0) throw new Error(`The labels of ${trait.name} are not in the document's JSON`);
      split.texts.push(whole.slice(position, start));
      split.runs.push({ trait, firstKey: BigInt(first.key), digits: first.key.length - 2, count: texts.length });
      position = start + spelled.length;
    }
  }
  split.texts.push(whole.slice(position));
  return split;
}

/** A document as contracts/metadata/PackedDocument.sol reads it. `tableOf` tells where a trait's labels are. */
export function packDocument(
  { texts, runs }: Pick<SplitDocument, "texts" | "runs">,
  tableOf: (trait: Trait) => number,
): Buffer {
  const packed = runs.map(({ trait, firstKey, digits, count }) => [
    uint(tableOf(trait), 2),
    uint(count, 2),
    uint(digits, 1),
    packKey(firstKey),
  ]);
  return Buffer.concat([
    packText(""),
    uint(runs.length, 2),
    ...texts.flatMap((text, index) => [packText(text), ...(packed[index] ?? [])]),
  ]);
}

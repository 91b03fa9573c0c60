import { extname } from "node:path";
import type { Collection } from "../../collection/collection.js";
import type { ArtConfig } from "../../collection/config.js";
import { valueShown } from "../../collection/token.js";
import { TraitkitError } from "../../common/errors.js";
import { listed } from "../../common/text.js";
import { valueText } from "../../traits/codec.js";
import type { Trait } from "../../traits/trait.js";
import { valuesOf } from "../inventory.js";
import type { LayerFile } from "../layer-file.js";
import type { LayerFolder } from "./folders.js";

/** A folder of layers, and the entry of `art.layers` that it becomes. */
export interface Match {
  name: string;
  traits: Trait[];
  layer: ArtConfig["layers"][number];
  /** By their paths in the collection folder. */
  copies: Map<string, LayerFile>;
  labelsWithoutFile: string[];
}

/** A way to read a folder's file names: by the labels that it finds, joined with `separator`, their files. */
interface Reading {
  traits: Trait[];
  separator: string;
  files: Map<string, LayerFile>;
  /** Some label is not spelled as its file is. */
  isLoose?: boolean;
}

const SEPARATORS = [" - ", "_", "-", " "];
const UNSAFE_IN_NAME = /[/\\:*?"<>|{}]/g;

/** Matches each folder that it can to one trait, or to two whose labels are joined in the names of its files. */
export function matchFolders(folders: readonly LayerFolder[], collection: Collection): Match[] {
  const { traits } = collection.document;
  const labels = new Map(traits.map((trait) => [trait, valuesOf(collection, trait)]));
  const one = (folder: LayerFolder, trait: Trait, byStart = false): Reading =>
    readAsOne(folder, trait, labels.get(trait) ?? [], byStart);
  const readings = new Map<LayerFolder, Reading>();
  const choose = (folder: LayerFolder, candidates: Reading[], least: number): void => {
    const [best] = candidates.sort((a, b) => b.files.size - a.files.size);
    if (best !== undefined && best.files.size >= least && !readings.has(folder)) readings.set(folder, best);
  };

  for (const folder of folders) {
    const own = traits.find((trait) => isNamed(trait, folder.name));
    if (own === undefined) continue;
    const pairs = traits.flatMap((other) => (other === own ? [] : [[own, other] as const, [other, own] as const]));
    const joined = pairs.flatMap((pair) => SEPARATORS.map((separator) => readAsTwo(folder, pair, separator, labels)));
    choose(folder, [one(folder, own), ...joined], 1);
  }
  // A folder by another name belongs to a trait that has none yet, if there is one that fits most of its files.
  for (const folder of folders) {
    const taken = [...readings.values()].flatMap((reading) => reading.traits);
    const free = traits.filter((trait) => !taken.includes(trait));
    const most = Math.floor(folder.files.size / 2) + 1;
    choose(
      folder,
      [...free.map((trait) => one(folder, trait)), ...free.map((trait) => one(folder, trait, true))],
      most,
    );
    choose(
      folder,
      taken.map((trait) => one(folder, trait)),
      most,
    );
  }
  return [...readings].map(([{ name }, reading]) => matchOf(name, reading, labels, collection));
}

/** Whether a folder or a flag names the trait. Case does not count, nor a number that orders folders. */
export function isNamed(trait: Trait, name: string): boolean {
  const names = [name, name.replace(/^\d+[\s._-]+/, "")].map(simplified);
  return names.includes(simplified(trait.name)) || names.includes(simplified(trait.displayName));
}

function simplified(text: string): string {
  return text
    .normalize()
    .toLowerCase()
    .replace(UNSAFE_IN_NAME, " ")
    .replace(/[\s_]+/g, " ")
    .trim();
}

/** With `byStart`, `Jade.png` is also the file of `Jade Green`. */
function readAsOne(folder: LayerFolder, trait: Trait, labels: readonly string[], byStart: boolean): Reading {
  const reading: Reading = { traits: [trait], separator: "", files: new Map() };
  const unclaimed = [...folder.files].filter(([name]) => !labels.includes(name));
  const simple = new Map(unclaimed.map(([name, file]) => [simplified(name), file]));
  for (const label of labels) {
    const plain = simplified(label);
    const file = folder.files.get(label) ?? simple.get(byStart ? (plain.split(" ")[0] ?? "") : plain);
    if (file === undefined) continue;
    reading.files.set(label, file);
    reading.isLoose ||= !folder.files.has(label);
  }
  return reading;
}

function readAsTwo(
  folder: LayerFolder,
  traits: readonly [Trait, Trait],
  separator: string,
  labels: ReadonlyMap<Trait, string[]>,
): Reading {
  const [firsts, seconds] = traits.map((trait) => new Set(labels.get(trait)));
  const fits = (name: string): boolean =>
    name.split(separator).some((_part, cut, parts) => {
      return firsts?.has(parts.slice(0, cut).join(separator)) && seconds?.has(parts.slice(cut).join(separator));
    });
  return { traits: [...traits], separator, files: new Map([...folder.files].filter(([name]) => fits(name))) };
}

function matchOf(name: string, reading: Reading, labels: ReadonlyMap<Trait, string[]>, { tokens }: Collection): Match {
  const { traits, separator, files } = reading;
  const [trait, second] = traits as [Trait, Trait?];
  const folder = `layers/${name.replace(UNSAFE_IN_NAME, "_")}`;
  const extensionOf = ({ file }: LayerFile): string => extname(file).toLowerCase();
  const [extension, otherExtension] = new Set([...files.values()].map(extensionOf));
  const needed = second === undefined ? (labels.get(trait) ?? []) : combinationsOf(tokens, traits, separator);
  const labelsWithoutFile = needed.filter((label) => !files.has(label));
  const isPlain = !reading.isLoose && traits.every(({ name }) => !/[{}]/.test(name)) && otherExtension === undefined;

  if (isPlain && labelsWithoutFile.length === 0) {
    const file = `${folder}/${traits.map(({ name }) => `{trait:${name}}`).join(separator)}${extension}`;
    const copies = new Map([...files].map(([label, found]) => [`${folder}/${label}${extension}`, found]));
    return { name, traits, layer: { file }, copies, labelsWithoutFile };
  }
  if (second !== undefined) {
    const lacking = labelsWithoutFile.map((label) => `${name}/${label}${extension}`);
    throw new TraitkitError(
      `the files in ${name} are named by ${trait.name} and ${second.name}, so each pair that a token has needs one, ` +
        `and all of one format. ${lacking.length > 0 ? `Add ${listed(lacking, 50)}.` : "Save them all as PNG or as SVG."}`,
    );
  }
  const pathOf = (found: LayerFile): string =>
    `${folder}/${found.file.slice(name.length + 1).replace(/(#[\d.]*)?\.\w+$/, "")}${extensionOf(found)}`;
  const values = Object.fromEntries([...files].map(([label, found]) => [label, pathOf(found)]));
  const copies = new Map([...files.values()].map((found) => [pathOf(found), found]));
  return { name, traits, layer: { trait: trait.name, values }, copies, labelsWithoutFile };
}

function combinationsOf(tokens: Collection["tokens"], traits: readonly Trait[], separator: string): string[] {
  const names = tokens.flatMap((token) => {
    const values = traits.map((trait) => valueShown(token, trait));
    return values.every((value) => value !== undefined) ? [values.map(valueText).join(separator)] : [];
  });
  return [...new Set(names)];
}

import { artLayersOf, paintFor, type ArtLayer, type Paint } from "../collection/art-layers.js";
import type { Collection } from "../collection/collection.js";
import { placeOf, valueShown } from "../collection/token.js";
import { at, TraitkitError } from "../common/errors.js";
import { grouped } from "../common/text.js";
import { labelsOf, valueText } from "../traits/codec.js";
import { labelOf, type Trait } from "../traits/trait.js";
import { checkSameSize, findLayer, readLayer, type LayerFile, type LayerImage } from "./layer-file.js";
import type { Size } from "./pixels.js";

const MOST_COMBINATIONS = 100_000;

/** One thing that a layer can draw, and the values of the layer's traits that choose it. */
export interface Choice {
  labels: string[];
  paint: Paint;
}

/** All that a collection's layers can draw. */
export interface Inventory extends Size {
  /** Bottom first. A combination of labels that has no file, and that no token needs, is not among the choices. */
  layers: (ArtLayer & { choices: Choice[] })[];
  /** By their paths from the folder. */
  files: Map<string, LayerFile>;
}

/**
 * Finds and checks every file that some combination of labels selects. Pictures are read one at a time and handed to
 * `onImage`, since painted layers may not all fit in memory.
 *
 * @example const { width, layers } = await takeInventory(dir, collection, (file, image) => images.set(file, image));
 */
export async function takeInventory(
  dir: string,
  collection: Collection,
  onImage?: (file: string, image: LayerImage) => unknown,
): Promise<Inventory> {
  const inventory = await findChoices(dir, collection);
  let first: (Size & { file: string }) | undefined;
  for (const [file, found] of inventory.files) {
    const image = await readLayer(found);
    first ??= { file, width: image.width, height: image.height };
    checkSameSize({ ...image, file }, first);
    await onImage?.(file, image);
  }
  // Colours alone have no size, and look the same at any.
  return { ...inventory, width: first?.width ?? 1, height: first?.height ?? 1 };
}

/** The part of `takeInventory` that opens no file. */
export async function findChoices(dir: string, collection: Collection): Promise<Omit<Inventory, keyof Size>> {
  const files = new Map<string, LayerFile>();
  const layers: Inventory["layers"] = [];
  for (const [index, layer] of artLayersOf(collection).entries()) {
    const choices: Choice[] = [];
    for (const choice of at(`art.layers[${index}]`, () => candidatesOf(collection, layer, index))) {
      if ("file" in choice.paint) {
        const found = files.get(choice.paint.file) ?? (await findLayer(dir, choice.paint.file));
        if (found === undefined) continue;
        files.set(found.file, found);
      }
      choices.push(choice);
    }
    for (const token of collection.tokens) {
      const paint = paintFor(layer, token);
      if (paint === undefined || "color" in paint || files.has(paint.file)) continue;
      throw new TraitkitError(
        `${paint.file} is missing, and ${placeOf(token)} needs it. Add the file, or give art.layers[${index}] ` +
          '"values" with no entry for a label that draws nothing.',
      );
    }
    layers.push({ ...layer, choices });
  }
  return { layers, files };
}

function candidatesOf(collection: Collection, layer: ArtLayer, index: number): Choice[] {
  const named = collection.config.art?.layers[index]?.values;
  const lists = named ? [Object.keys(named)] : layer.traits.map((trait) => valuesOf(collection, trait));
  if (lists.reduce((count, list) => count * list.length, 1) > MOST_COMBINATIONS) {
    const names = layer.traits.map(labelOf).join(" and ");
    throw new TraitkitError(`${names} have more than ${grouped(MOST_COMBINATIONS)} combinations. Split the layer.`);
  }
  return lists
    .reduce<string[][]>((heads, list) => heads.flatMap((head) => list.map((label) => [...head, label])), [[]])
    .flatMap((labels) => {
      const paint = layer.paintOf(labels);
      return paint === undefined ? [] : [{ labels, paint }];
    });
}

/** A trait's labels, and for a number or free text the values that the folder's tokens have. */
export function valuesOf({ tokens }: Pick<Collection, "tokens">, trait: Trait): string[] {
  const values = new Set(trait.type === "boolean" ? ["false", "true"] : labelsOf(trait));
  for (const token of trait.closed ? [] : tokens) {
    const value = valueShown(token, trait);
    if (value !== undefined) values.add(valueText(value));
  }
  return [...values];
}

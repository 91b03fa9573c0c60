import type { Paint } from "../collection/art-layers.js";
import type { Collection } from "../collection/collection.js";
import { readFolder } from "../collection/folder.js";
import { choiceName, type Painting, type Picture } from "../collection/painting.js";
import { at, TraitkitError } from "../common/errors.js";
import { takeInventory } from "./inventory.js";
import { markupPicture, pixelPicture } from "./packed-picture.js";
import { coatsOf, commonDivisor, scaled, type Coat } from "./rectangles.js";

/**
 * Reads a collection folder with its on-chain art, and refuses one that the contract would. The package exports it
 * as `readFolder`.
 *
 * @example const { config, document, tokens } = await readFolder("collections/heroes");
 */
export async function readPaintedFolder(dir: string): Promise<Collection> {
  return withPainting(dir, await readFolder(dir));
}

/** Gives a collection whose `art.mode` is `onchain` its painting, from the layers in `dir`. Any other stays as it is. */
export async function withPainting(dir: string, collection: Collection): Promise<Collection> {
  const { art, metadata } = collection.config;
  if (art?.mode !== "onchain") return collection;
  if (metadata.mode === "hosted") {
    throw new TraitkitError(
      "collection.json: with hosted metadata the contract gives only a link, so nobody would see art that is on chain. " +
        'Set art.mode to "served", or metadata.mode to "onchain".',
    );
  }
  return { ...collection, painting: await paintingOf(dir, collection) };
}

/** Packs all that the layers can draw, on the coarsest grid that all their pixel art shares. */
export async function paintingOf(dir: string, collection: Collection): Promise<Painting> {
  const drawings = new Map<string, Coat[] | string>();
  let grid = 0;
  const inventory = await takeInventory(dir, collection, (file, image) => {
    if (image.kind === "svg") return drawings.set(file, image.markup);
    const { coats, scale } = at(file, () => coatsOf(image));
    grid = commonDivisor(grid, scale);
    return drawings.set(file, coats);
  });
  const scale = grid || 1;
  const [width, height] = [inventory.width / scale, inventory.height / scale];

  function pack(paint: Paint): Picture {
    if ("color" in paint) {
      const color = parseInt(paint.color.slice(1), 16);
      return pixelPicture(paint.color, [{ color, rectangles: [{ x: 0, y: 0, width, height }] }]);
    }
    const drawing = drawings.get(paint.file) ?? [];
    if (typeof drawing !== "string")
      return pixelPicture(
        paint.file,
        drawing.map((coat) => scaled(coat, 1, scale)),
      );
    // Curves keep their smooth edges, and their own units.
    const frame = `<svg viewBox="0 0 ${inventory.width} ${inventory.height}" shape-rendering="auto">`;
    return markupPicture(paint.file, `${frame}${drawing}</svg>`);
  }

  const pictures = new Map<string, Picture>();
  const layers = inventory.layers.map(({ traits, choices }) => {
    const drawn = choices.flatMap(({ labels, paint }) => {
      const packed = pack(paint);
      const picture = pictures.get(packed.elements) ?? packed;
      pictures.set(picture.elements, picture);
      return picture.elements === "" ? [] : [[choiceName(labels), { labels, picture }] as const];
    });
    return { traits, choices: new Map(drawn) };
  });
  return { width, height, scale, layers };
}

// The finished images that a source may have: they give background colours and the layers' order, and check ours.
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { Collection } from "../../collection/collection.js";
import { metadataRenderer } from "../../collection/metadata.js";
import type { Token } from "../../collection/token.js";
import { TraitkitError } from "../../common/errors.js";
import { naming } from "../layer-file.js";
import type { Painter } from "../painter.js";
import { decodePng, resized, type Pixels, type Size } from "../pixels.js";
import { isFolder } from "./folders.js";

export interface Original {
  token: Token;
  path: string;
}

/** From the folder of the source. */
const FOLDERS = ["../images", "images", "finished", "."];
/** In one channel. Programs round differently when they blend. */
const TOLERANCE = 2;
const SAMPLE = { mostTokens: 200, leastTokens: 8, pixels: 30e6 };
const VOTES_A_PICTURE = 10_000;

/** The tokens whose finished PNG is at hand: at its link, or in a folder by the link's name or the token's id. */
export async function findOriginals(
  collection: Collection,
  { sourceDir, out, finished }: { sourceDir: string; out: string; finished?: string },
): Promise<Original[]> {
  if (finished !== undefined && !(await isFolder(finished))) {
    throw new TraitkitError(`--finished ${finished} is not a folder.`);
  }
  const folders = finished === undefined ? FOLDERS.map((name) => join(sourceDir, name)).filter(existsSync) : [finished];
  const render = metadataRenderer(collection);
  const originals = collection.tokens.flatMap((token) => {
    const { image = "" } = render(token);
    const linked = /^[^:]+\.png$/i.test(image) && finished === undefined ? [resolve(out, image)] : [];
    const names = new Set([/[^/\\]+\.png$/i.exec(image.slice(-255))?.[0] ?? `${token.id}.png`, `${token.id}.png`]);
    const path = [...linked, ...folders.flatMap((folder) => [...names].map((name) => join(folder, name)))].find(
      existsSync,
    );
    return path === undefined ? [] : [{ token, path }];
  });
  if (finished === undefined || originals.length > 0) return originals;
  throw new TraitkitError(`--finished ${finished} has no token's picture, such as ${collection.tokens[0]?.id}.png.`);
}

/** Spread evenly over the ids, and fewer the larger the pictures are. */
export function sampleOf(originals: readonly Original[], { width, height }: Size): Original[] {
  const most = Math.min(SAMPLE.mostTokens, Math.max(SAMPLE.leastTokens, SAMPLE.pixels / (width * height)));
  const step = Math.ceil(originals.length / most);
  return originals.filter((_, index) => index % step === 0);
}

export async function cornerColor(original: Original): Promise<string> {
  return `#${(await read(original)).rgba.toString("hex", 0, 4).replace(/ff$/, "")}`;
}

/** The tokens whose picture from the layers is not their finished image, and whether those had to be scaled. */
export async function compare(
  painter: Painter,
  sample: readonly Original[],
): Promise<{ differing: bigint[]; wereScaled: boolean }> {
  const result = { differing: [] as bigint[], wereScaled: false };
  for (const original of sample) {
    const [ours, theirs] = await Promise.all([painter.png(original.token).then(decodePng), read(original)]);
    const { rgba } = await resized(theirs, ours);
    result.wereScaled ||= rgba !== theirs.rgba;
    // Where both are transparent, their colours cannot be seen.
    const isUnseen = (at: number): boolean => rgba[at + 3] === 0 && ours.rgba[at + 3] === 0;
    let at = 0;
    while (at < rgba.length && (distance(ours.rgba, rgba, at, 4) <= TOLERANCE || isUnseen(at))) at += 4;
    if (at < rgba.length) result.differing.push(original.token.id);
  }
  return result;
}

/**
 * The painter's layers by index, bottom first, as the finished images show them. Where an image has the very colour of
 * one layer, each other layer that would have changed that pixel lies below it. Layers that never meet keep their order.
 */
export async function orderShown(painter: Painter, sample: readonly Original[]): Promise<number[]> {
  const count = painter.inventory.layers.length;
  const above = new Map<number, number>();
  for (const original of sample) {
    const { rgba } = await resized(await read(original), painter.inventory);
    const layers = (await painter.layersOf(original.token)).flatMap((layer, index) =>
      typeof layer === "object" ? [{ index, pixels: layer.rgba }] : [],
    );
    for (let at = 0; at < rgba.length; at += 4 * Math.ceil(rgba.length / 4 / VOTES_A_PICTURE)) {
      const [top, twin] = layers.filter(({ pixels }) => pixels[at + 3] === 255 && distance(pixels, rgba, at, 4) === 0);
      if (top === undefined || twin !== undefined) continue;
      for (const { index, pixels } of layers) {
        if ((distance(pixels, rgba, at, 3) * (pixels[at + 3] ?? 0)) / 255 <= TOLERANCE) continue;
        above.set(top.index * count + index, (above.get(top.index * count + index) ?? 0) + 1);
      }
    }
  }
  const left = new Set(painter.inventory.layers.keys());
  return painter.inventory.layers.map(() => {
    const covers = (index: number): number =>
      [...left].reduce((sum, other) => sum + (above.get(index * count + other) ?? 0), 0);
    const bottom = [...left].reduce((best, index) => (covers(index) < covers(best) ? index : best));
    left.delete(bottom);
    return bottom;
  });
}

function read({ path }: Original): Promise<Pixels> {
  return naming(path, readFile(path).then(decodePng));
}

function distance(a: Buffer, b: Buffer, at: number, channels: number): number {
  let most = 0;
  for (let index = at; index < at + channels; index++)
    most = Math.max(most, Math.abs((a[index] ?? 0) - (b[index] ?? 0)));
  return most;
}

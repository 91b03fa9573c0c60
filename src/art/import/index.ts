import { existsSync } from "node:fs";
import { copyFile, mkdir, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { artLayersOf, paintFor } from "../../collection/art-layers.js";
import type { Collection } from "../../collection/collection.js";
import { metadataRenderer } from "../../collection/metadata.js";
import { TraitkitError } from "../../common/errors.js";
import { listed, quote } from "../../common/text.js";
import { checkSameSize, readLayer, type LayerFile } from "../layer-file.js";
import { Painter } from "../painter.js";
import type { Size } from "../pixels.js";
import { colorLayer } from "./backgrounds.js";
import { haveSameBytes, readLayerFolders } from "./folders.js";
import { isNamed, matchFolders, type Match } from "./matching.js";
import { compare, findOriginals, orderShown, sampleOf, type Original } from "./originals.js";
import type { LayersReport, ModeAdvice } from "./report.js";

export interface LayerOptions {
  /** A folder with a subfolder of files for each layer. */
  layers: string;
  /** The names of those subfolders, bottom first. */
  order?: string[];
  /** Where the tokens' finished images are, if not beside the source. */
  finished?: string;
  sourceDir: string;
  /** The collection folder, which gets copies of the layers. */
  out: string;
  /** Replace copies that were edited. */
  force?: boolean;
  /** Chooses the mode for a collection whose layers are in `dir`. */
  recommendMode(dir: string, collection: Collection): Promise<ModeAdvice>;
}

/** Gives an imported collection its `art`, in place of its image links. The layers are copied once all is checked. */
export async function importLayers(collection: Collection, options: LayerOptions): Promise<LayersReport> {
  const { folders, others } = await readLayerFolders(options.layers);
  const matched = matchFolders(folders, collection);
  if (matched.length === 0) {
    const traits = listed(collection.document.traits.map(({ name }) => name));
    throw new TraitkitError(
      `no file in ${options.layers} has the name of a label. Name them <Trait>/<Label>.png; the traits are ${traits}.`,
    );
  }
  const copies = new Map(matched.flatMap((match) => [...match.copies]));
  await checkSources(copies, options);
  const originals = await findOriginals(collection, options);
  const colors = await colorLayer(collection, matched, originals);
  const bottom = colors === undefined || Object.keys(colors.layer.values ?? {}).length === 0 ? [] : [colors];
  const matches = [...bottom, ...inOrder(matched, collection, options.order)];

  const stage = await mkdtemp(join(tmpdir(), "traitkit-layers-"));
  try {
    await copyInto(stage, copies);
    const tried = await tryOrders(stage, collection, matches, originals, options.order !== undefined);
    const replacedLinks = dropLinks(collection, withLayers(collection, tried.matches));
    const advice = await options.recommendMode(stage, withLayers(collection, tried.matches));
    collection.config.art = { mode: advice.mode, layers: tried.matches.map(({ layer }) => layer) };
    await copyInto(options.out, copies);

    const used = new Set([...copies.values()].map(({ file }) => file));
    const files = folders.flatMap((folder) => [...folder.files.values()].map(({ file }) => file));
    // The colours stand in for the files that the background's own folder lacks.
    const lacking = [...matched.filter(({ traits }) => traits[0] !== colors?.traits[0]), ...(colors ? [colors] : [])];
    return {
      ...advice,
      ...tried.report,
      layers: tried.matches.map(({ name, traits }) => ({ name, traits: traits.map((trait) => trait.name) })),
      files: copies.size,
      replacedLinks,
      labelsWithoutFile: lacking.flatMap(({ traits, labelsWithoutFile }) =>
        labelsWithoutFile.map((label) => ({ trait: traits[0]?.name ?? "", label })),
      ),
      filesWithoutLabel: [...files.filter((file) => !used.has(file)), ...others],
      foldersWithoutTrait: folders.map(({ name }) => name).filter((name) => !matched.some((m) => m.name === name)),
      backgroundWithoutColors: colors?.labelsWithoutFile.length ? colors.traits[0]?.name : undefined,
    };
  } finally {
    await rm(stage, { recursive: true, force: true });
  }
}

/** Reads the files under their own names, so that a refusal gives those. */
async function checkSources(copies: Map<string, LayerFile>, { out, force }: LayerOptions): Promise<void> {
  let first: (Size & { file: string }) | undefined;
  for (const [copy, found] of copies) {
    const { width, height } = await readLayer(found);
    checkSameSize({ width, height, file: found.file }, (first ??= { width, height, file: found.file }));
    const path = join(out, copy);
    if (force !== true && existsSync(path) && !(await haveSameBytes(path, found.path))) {
      throw new TraitkitError(`${path} differs from ${found.file}. Give another --out, or replace it with --force.`);
    }
  }
}

async function copyInto(dir: string, copies: Map<string, LayerFile>): Promise<void> {
  for (const [copy, { path }] of copies) {
    await mkdir(dirname(join(dir, copy)), { recursive: true });
    await copyFile(path, join(dir, copy));
  }
}

function inOrder(matches: Match[], { document }: Collection, order: string[] | undefined): Match[] {
  const placeOf = ({ traits }: Match): number => Math.min(...traits.map((trait) => document.traits.indexOf(trait)));
  if (order === undefined) return matches.toSorted((a, b) => placeOf(a) - placeOf(b));
  const refuse = (reason: string): never => {
    const names = matches.map(({ name }) => name).join(",");
    throw new TraitkitError(`--layer-order ${reason}. Give each of these once, bottom first: ${names}.`);
  };
  const ordered = order.map(
    (name) =>
      matches.find((match) => match.name === name) ??
      matches.find(({ traits }) => traits.some((trait) => isNamed(trait, name))) ??
      refuse(`names ${quote(name)}, which is no layer`),
  );
  const missed = matches.find((match) => !ordered.includes(match));
  if (missed !== undefined) refuse(`leaves out ${quote(missed.name)}`);
  return ordered.length > matches.length ? refuse("names a layer twice") : ordered;
}

function withLayers(collection: Collection, matches: readonly Match[]): Collection {
  const art = { mode: "served" as const, layers: matches.map(({ layer }) => layer) };
  return { ...collection, config: { ...collection.config, art } };
}

/** Keeps the order of `matches`, unless nobody chose it and the finished images show a better one. */
async function tryOrders(
  dir: string,
  collection: Collection,
  matches: Match[],
  originals: readonly Original[],
  isChosen: boolean,
): Promise<{ matches: Match[]; report: Pick<LayersReport, "width" | "height" | "orderFrom" | "comparison"> }> {
  const painter = await Painter.open(dir, withLayers(collection, matches));
  const { width, height } = painter.inventory;
  const report = { width, height, orderFrom: isChosen ? ("flag" as const) : ("attributes" as const) };
  const sample = sampleOf(originals, report);
  if (sample.length === 0) return { matches, report };
  const comparison = { compared: sample.length, ...(await compare(painter, sample)) };
  if (!isChosen && comparison.differing.length > 0) {
    const shown = (await orderShown(painter, sample)).map((index) => matches[index] as Match);
    const other = await compare(await Painter.open(dir, withLayers(collection, shown)), sample);
    if (other.differing.length < comparison.differing.length) {
      return {
        matches: shown,
        report: { width, height, orderFrom: "images", comparison: { ...comparison, ...other } },
      };
    }
  }
  return { matches, report: { ...report, comparison } };
}

/** Removes the links that would hide the layers, and counts them. A token that no layer draws keeps its own. */
function dropLinks({ config, tokens }: Collection, drawn: Collection): number {
  const [layers, render] = [artLayersOf(drawn), metadataRenderer(drawn)];
  let count = 0;
  for (const token of tokens) {
    const { image } = render(token);
    delete token.text.image;
    if (image === undefined) continue;
    if (layers.some((layer) => paintFor(layer, token) !== undefined)) count++;
    else token.text.image = image;
  }
  delete config.templates.image;
  return count;
}

import { realpathSync, statSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { extname, isAbsolute, relative, resolve, sep } from "node:path";
import { CID } from "multiformats/cid";
import { fillTemplate, type Slot } from "../../collection/template.js";
import type { Token } from "../../collection/token.js";
import { at, TraitkitError } from "../../common/errors.js";
import { isMissing } from "../../common/files.js";
import { counted, listed, quote } from "../../common/text.js";
import { mediaTypeOf } from "../../export/media.js";
import { labelsOf, shownValue, valueText } from "../../traits/codec.js";
import { folderOf, fromRoot, inRoot, placeOfLink, type LocalLink } from "./local-links.js";
import type { Archive, CarStore } from "./store.js";

/** A file to pack. It comes from the disk, or where it is no longer there, from the CAR that it was packed in. */
export interface ImageFile {
  /** The first link that needs it. */
  place: string;
  onDisk?: string;
  before?: { archive: Archive; cid: CID };
  /** A link to it that is still a plain path. */
  newPlace?: string;
}

export interface ImageSources {
  /** The collection folder, which paths start from. */
  dir: string;
  /** A folder to look in first: paths may start from it, or it may stand for `prefix`. */
  images?: string;
  /** The folder that becomes the root. */
  prefix: string;
  store: CarStore;
}

/** Finds the file of every link, by its path under the root, or says whose are missing. */
export async function findImages(links: readonly LocalLink[], sources: ImageSources): Promise<Map<string, ImageFile>> {
  const { dir, images, prefix, store } = sources;
  const folders = images === undefined ? [dir] : [images, dir];
  const offered = folders.map((folder) => realpathSync.native(folder));
  const placesOf = (path: string): string[] => [
    ...(images === undefined ? [] : [resolve(images, path), resolve(images, path.slice(prefix.length))]),
    resolve(dir, path),
  ];
  const files = new Map<string, ImageFile>();
  const missing: { place: string; path: string; token?: Token }[] = [];

  for (const link of links) {
    const archive = link.packed && (await store.archiveOf(CID.parse(link.packed.root)));
    const add = async (path: string, place: string): Promise<boolean> => {
      const inside = at(place, () => checkedPath(path, inRoot(link, path, prefix)));
      const file = files.get(inside) ?? { place, onDisk: at(place, () => findOnDisk(path, placesOf(path), offered)) };
      const cid = await archive?.find(inRoot(link, path, link.packed?.prefix ?? "").split("/"));
      if (archive !== undefined && cid !== undefined) file.before ??= { archive, cid };
      if (link.packed === undefined) file.newPlace ??= place;
      if (file.onDisk === undefined && file.before === undefined) return false;
      files.set(inside, file);
      return true;
    };

    for (const token of link.users === "collection" ? [undefined] : link.users) {
      const path = fillTemplate(
        link.path,
        token?.id ?? 0n,
        (trait) => token?.traits.get(trait.name) ?? shownValue(trait, undefined),
        false,
      );
      const place = placeOfLink(link, token);
      if (!(await add(path, place))) missing.push({ place, path, token });
    }
    for (const path of await variantsOf(link, placesOf(folderOf(link)), archive))
      await add(path, `collection.json, templates.${link.field}`);
  }

  const [first, ...others] = missing;
  if (first === undefined) return files;
  const whose = listed([
    ...new Set(others.map(({ token }) => (token === undefined ? "the collection" : `token ${token.id}`))),
  ]);
  throw new TraitkitError(
    `${first.place}: there is no file ${quote(first.path)} in ${folders.join(" or ")}.` +
      (others.length === 0
        ? ""
        : ` ${counted(others.length, "other link")} ${others.length === 1 ? "has" : "have"} no file either: ${whose}.`) +
      " Add what is missing, or give its folder as --images. Nothing was changed.",
  );
}

function checkedPath(path: string, inside: string): string {
  if (inside.split("/").every((name) => /^[^.\\\0][^\\\0]*$/.test(name)) && !/^[a-z]:\//i.test(inside)) return inside;
  throw new TraitkitError(
    `${quote(path)} cannot be published: a name in it is empty or hidden, or it is absolute where other links are not.`,
  );
}

// Publishing cannot be undone. An import may leave the art where it was, beside the collection folder, so media may
// come from anywhere; but no link, and no symbolic link, reaches any other file that the user did not offer.
function findOnDisk(path: string, places: string[], offered: string[]): string | undefined {
  for (const place of places) {
    let found: string;
    try {
      found = realpathSync.native(place);
    } catch (error) {
      if (isMissing(error)) continue;
      throw new TraitkitError(`${quote(path)} cannot be read (${(error as NodeJS.ErrnoException).code}).`);
    }
    const stats = statSync(found);
    if (!stats.isFile()) continue;
    if (stats.size === 0) throw new TraitkitError(`the file ${quote(path)} is empty. Replace it.`);
    const isMedium = /^(image|video|audio|model)\//.test(mediaTypeOf(extname(found)) ?? "");
    if (isMedium || offered.some((folder) => isWithin(folder, found))) return found;
    throw new TraitkitError(
      `${quote(path)} is ${found}, which is outside the collection folder and not named as a picture, film, sound or model is. To publish it, give its folder as --images.`,
    );
  }
  return undefined;
}

function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** The files that a template with a trait in it will point at when the tokens' values change. */
async function variantsOf(link: LocalLink, places: string[], archive: Archive | undefined): Promise<string[]> {
  const {
    users,
    path: { texts, slots },
  } = link;
  if (users === "collection" || slots.every((slot) => typeof slot === "string")) return [];

  const folder = folderOf(link);
  const paths = new Set<string>();
  for (const place of places) {
    const names = await readdir(place, { recursive: true }).catch((error: unknown) =>
      isMissing(error) ? [] : Promise.reject(error),
    );
    for (const name of names) paths.add(folder + name.replaceAll(sep, "/"));
  }
  for await (const path of archive?.paths() ?? []) paths.add(link.packed?.prefix + fromRoot(path));

  // The art of a token that does not exist yet stays unpublished.
  const ids = new Set(users.map(({ id }) => id));
  const idSlots = slots.filter((slot) => typeof slot === "string");
  const pattern = new RegExp(
    `^${texts.map((text, index) => escaped(text) + patternOf(slots[index], users)).join("")}$`,
  );
  return [...paths].filter((path) =>
    pattern
      .exec(path)
      ?.slice(1)
      .every((digits, index) => ids.has(BigInt(idSlots[index] === "id" ? digits : `0x${digits}`))),
  );
}

function patternOf(slot: Slot | undefined, tokens: readonly Token[]): string {
  if (slot === undefined) return "";
  if (typeof slot === "string") return slot === "id" ? "(0|[1-9]\\d*)" : "([0-9a-f]{64})";
  if (slot.type === "boolean") return "(?:true|false)";
  if (slot.type !== "string") return "-?\\d+(?:\\.\\d+)?";
  // Free text could name any file at all, so only the values in use count.
  const used = slot.closed ? [] : tokens.map(({ traits }) => valueText(traits.get(slot.name) ?? ""));
  return `(?:${[...new Set([...labelsOf(slot), ...used])].map(escaped).join("|")})`;
}

function escaped(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

import { createReadStream, readFileSync, statSync } from "node:fs";
import { stat } from "node:fs/promises";
import { join } from "node:path";
import type { CID } from "multiformats/cid";
import type { Collection } from "../../collection/collection.js";
import { TraitkitError } from "../../common/errors.js";
import type { Reporter } from "../../common/reporter.js";
import { counted, listed, quote } from "../../common/text.js";
import { CAR_FOLDER, writeCar, type Car, type PackedFile } from "./car.js";
import { findImages, type ImageFile } from "./image-files.js";
import { commonFolderOf, ipfsLinkOf, localLinksOf } from "./local-links.js";
import { readImageRoots, writeImageRoots } from "./record.js";
import { CarStore } from "./store.js";

const CHUNK_BYTES = 1 << 20;

/**
 * Packs a collection's local images as one directory, and points the links in `collection` at it. Images that an
 * earlier run packed are packed again with the new ones, since a template can point at one root only.
 */
export async function packImages(
  dir: string,
  collection: Collection,
  images: string | undefined,
  reporter: Reporter,
): Promise<(Car & { files: number }) | undefined> {
  if (images !== undefined && (await stat(images).catch(() => undefined))?.isDirectory() !== true) {
    throw new TraitkitError(`--images ${images} is not a folder.`);
  }
  const roots = await readImageRoots(dir);
  const links = localLinksOf(collection, roots, images !== undefined);
  if (links.length === 0) {
    if (images === undefined) return undefined;
    throw new TraitkitError(
      `no token links to a file in ${images}. Set templates.image in collection.json to a path such as "{id}.png".`,
    );
  }

  const prefix = commonFolderOf(links);
  const store = new CarStore(dir);
  try {
    const files = await findImages(links, { dir, images, prefix, store });
    const car = await writeCar(join(dir, CAR_FOLDER), "images", packedFiles(files, reporter));
    // The record comes first, so that no link in the folder ever has a root that it does not know.
    await writeImageRoots(dir, roots.set(car.root, prefix));
    for (const link of links) link.replace(ipfsLinkOf(link, car.root, prefix));
    return { ...car, files: files.size };
  } finally {
    await store.close();
  }
}

function* packedFiles(files: Map<string, ImageFile>, reporter: Reporter): Iterable<PackedFile> {
  const changed: string[] = [];
  let done = 0;
  for (const [path, file] of [...files].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const packed = (cid: CID): void => {
      if (file.before !== undefined && !file.before.cid.equals(cid)) {
        if (file.newPlace !== undefined) {
          throw new TraitkitError(
            `${file.newPlace}: another image is already published as ${quote(path)}. Give this one a name of its own. Nothing was changed.`,
          );
        }
        changed.push(path);
      }
      reporter.progress("Packing images", ++done, files.size);
      if (done < files.size || changed.length === 0) return;
      reporter.note(`${counted(changed.length, "image")} changed since the last run: ${listed(changed)}.`);
    };
    yield { path, content: contentOf(file), packed };
  }
}

// A generator opens its file only when the importer comes to it.
async function* contentOf({ onDisk, before }: ImageFile): AsyncIterable<Uint8Array> {
  if (onDisk === undefined) yield* before?.archive.read(before.cid) ?? [];
  // A stream would take a whole chunk of memory for each read of a small file.
  else if (statSync(onDisk).size <= CHUNK_BYTES) yield readFileSync(onDisk);
  else yield* createReadStream(onDisk, { highWaterMark: CHUNK_BYTES });
}

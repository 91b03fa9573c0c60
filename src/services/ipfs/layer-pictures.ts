import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { finishedPictures } from "../../art/finished-pictures.js";
import type { Collection } from "../../collection/collection.js";
import type { Reporter } from "../../common/reporter.js";
import { CAR_FOLDER } from "./car.js";
import { localLinksOf } from "./local-links.js";
import { readImageRoots } from "./record.js";

const FOLDER = `${CAR_FOLDER}/pictures/`;

/**
 * Writes the pictures of a collection with layers, and points `templates.image` at them so that they are packed.
 * Gives what to call once the JSON is packed: where the contract's own JSON follows the traits, it takes the link out
 * of the folder again, since that would hide the layers.
 */
export async function drawForPacking(dir: string, collection: Collection, reporter: Reporter): Promise<() => void> {
  const { art, templates, metadata } = collection.config;
  if (art === undefined || (templates.image !== undefined && !(await linksToPictures(dir, collection))))
    return () => {};

  const { painting } = collection;
  await mkdir(join(dir, FOLDER), { recursive: true });
  for await (const { id, png } of finishedPictures(dir, collection, reporter)) {
    await writeFile(join(dir, FOLDER, `${id}.png`), png);
  }
  // On-chain art would come before the link.
  delete collection.painting;
  templates.image ??= `${FOLDER}{id}.png`;
  const keepsFollowing = metadata.mode === "onchain" && (art.mode === "onchain" || art.url !== undefined);
  reporter.note(
    keepsFollowing
      ? "Only the packed JSON links to the packed pictures. The contract's own JSON keeps following the traits."
      : "The pictures on IPFS show the folder's traits, and will not follow a change. templates.image links to them.",
  );
  return () => {
    collection.painting = painting;
    if (keepsFollowing) delete templates.image;
  };
}

/** Whether `templates.image` is what an earlier run made it. */
async function linksToPictures(dir: string, collection: Collection): Promise<boolean> {
  const links = localLinksOf(collection, await readImageRoots(dir), false);
  return links.some(({ field, path }) => field === "image" && path.texts[0] === FOLDER);
}

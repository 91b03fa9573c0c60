import { existsSync } from "node:fs";
import { join } from "node:path";
import { isPlaceholderLink } from "../collection/warnings.js";
import type { Notes } from "./notes.js";

/** Where art generators put their pictures, from the folder of their JSON. */
const FOLDERS = ["../images", "images", "."];

/** Tells how to get a generator's pictures in place of the placeholder links that it wrote, if they are at hand. */
export function noteGeneratorImages(
  link: string | undefined,
  sourceDir: string,
  out: string | undefined,
  notes: Notes,
): void {
  const name = link !== undefined && isPlaceholderLink(link) ? /[^/]+\.\w+$/.exec(link)?.[0] : undefined;
  if (name === undefined) return;
  const folder = FOLDERS.map((path) => join(sourceDir, path)).find((path) => existsSync(join(path, name)));
  if (folder === undefined) return;
  notes.add(
    `The image links are placeholders, and the pictures are in ${folder}. ` +
      `"nft publish ${out ?? "<dir>"} --images ${folder}" links them, and the gallery then shows them.`,
  );
}

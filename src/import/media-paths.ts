import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, isAbsolute, relative, resolve, sep } from "node:path";
import type { Notes } from "./notes.js";

const MEDIA_FIELDS = ["image", "animation_url", "banner_image", "featured_image"] as const;

/** A token's text, or the collection's own fields. */
type Holder = Partial<Record<(typeof MEDIA_FIELDS)[number], unknown>>;

/** Where generators and OpenSea Studio put the files that their metadata names. */
const MEDIA_FOLDERS = [".", "images", "media", "assets", "../images", "../media"];
const NOT_RELATIVE = /^([a-z][a-z0-9+.-]*:|<|Qm\w{44}|baf\w{50})/i;

// In any letter case: OpenSea Studio's own sample has `Media`.
function mediaFolders(sourceDir: string): string[] {
  return MEDIA_FOLDERS.flatMap((name) => {
    const path = resolve(sourceDir, name);
    if (name === "." || existsSync(path)) return [path];
    const spellings = readdirSync(dirname(path)).filter((entry) => entry.toLowerCase() === basename(path));
    return spellings.map((entry) => resolve(dirname(path), entry));
  });
}

/** Rewrites the paths of local media, which start from the source's folder, to start from the collection's. */
export function rebasePaths(holders: readonly Holder[], sourceDir: string, out: string, notes: Notes): void {
  for (const field of MEDIA_FIELDS) {
    let base: string | undefined;
    for (const holder of holders) {
      const link = holder[field];
      if (typeof link !== "string" || NOT_RELATIVE.test(link)) continue;
      const path = link.replaceAll("\\", "/");
      if (isAbsolute(path)) continue;
      if (base === undefined) {
        const folder = mediaFolders(sourceDir).find((name) => existsSync(resolve(name, path)));
        base = resolve(sourceDir, folder ?? ".");
        const missing = folder === undefined ? ` There is no file ${resolve(base, path)} yet.` : "";
        notes.add(`The paths in ${field} now start from the collection folder.${missing}`);
      }
      holder[field] = relative(out, resolve(base, path)).replaceAll(sep, "/");
    }
  }
}

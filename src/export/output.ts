import { closeSync, openSync, writeFileSync } from "node:fs";
import { mkdir, mkdtemp, readdir, readFile, realpath, rename, rm, rmdir } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { TraitkitError } from "../common/errors.js";
import { isMissing } from "../common/files.js";
import { quote } from "../common/text.js";
import type { ExportFile, Rendering } from "./format.js";

/** What `--force` may delete: the kinds of file that exports are made of, and a file manager's own. */
const REPLACEABLE = /^([^.]+|.+\.(json|csv|sql|txt)|picture-([0-9a-f]{16}\.\w+|\d+\.png)|\.DS_Store|Thumbs\.db)$/i;
const PROJECT_FILES = ["package.json", "collection.json"];

/**
 * Makes `out` a folder that holds `files` and nothing else. They are written beside it and moved in at the end, so a
 * failure leaves what was there.
 */
export async function writeDirectory(out: string, files: Rendering["files"], force: boolean): Promise<number> {
  const target = await realpath(out).catch(() => resolve(out));
  const present = await entriesOf(out);
  if (target === process.cwd()) throw new TraitkitError("an export takes a folder of its own. Give --out a new one.");
  if (present.length > 0 && !force) {
    throw new TraitkitError(`${out} is not empty. Give --out a new folder, or --force to replace this one.`);
  }

  return staged(target, files, async (draft, names) => {
    const foreign = present.find(
      ({ name, isFile }) => !isFile || PROJECT_FILES.includes(name) || !(names.has(name) || REPLACEABLE.test(name)),
    );
    if (foreign !== undefined) {
      throw new TraitkitError(
        `${out} holds ${quote(foreign.name)}, which is no part of an export, so it is not replaced. Give --out a folder of its own.`,
      );
    }
    const old = `${draft}-old`;
    const hadOld = await rename(target, old).then(() => true, ifMissing(false));
    await rename(draft, target).catch(async (error: unknown) => {
      if (hadOld) await rename(old, target);
      throw error;
    });
  });
}

/** Adds `files` to the folder `dir`. A file that is there with other content is replaced only by `force`. */
export async function writeBeside(dir: string, files: ExportFile[], force: boolean): Promise<number> {
  const present = new Map((await entriesOf(dir)).map(({ name, isFile }) => [name, isFile]));
  return staged(resolve(dir, files[0]?.name ?? ""), files, async (draft, names) => {
    for (const name of names) {
      const path = join(dir, name);
      if (!present.has(name)) continue;
      if (present.get(name) === false)
        throw new TraitkitError(`${path} is not a plain file. Give --out another place.`);
      if ((await readFile(path)).equals(await readFile(join(draft, name)))) continue;
      if (name === "traits.json" && present.has("collection.json")) {
        throw new TraitkitError(
          `the export would replace ${path}, which is a collection's own. Give --out another folder.`,
        );
      }
      if (!force) throw new TraitkitError(`${path} exists. Give --out another place, or --force to replace it.`);
    }
    for (const name of names) await rename(join(draft, name), join(dir, name));
  });
}

/** Writes the files into a draft beside `target`, lets `commit` move them, and removes what is left. */
async function staged(
  target: string,
  files: Rendering["files"],
  commit: (draft: string, names: Set<string>) => Promise<void>,
): Promise<number> {
  const parent = dirname(target);
  const created = await mkdir(parent, { recursive: true });
  const stage = await mkdtemp(join(parent, `.${basename(target).slice(0, 40)}-`));
  try {
    // A folder from mkdtemp is private to its owner, and the export must not be.
    const draft = join(stage, "files");
    await mkdir(draft);
    const names = new Set<string>();
    for await (const file of files) {
      writeNew(join(draft, file.name), file.content);
      names.add(file.name);
    }
    await commit(draft, names);
    return names.size;
  } finally {
    await rm(stage, { recursive: true, force: true });
    if (created !== undefined) await rmdir(parent).catch(() => undefined);
  }
}

// Blocking calls write many small files several times as fast as the thread pool does.
function writeNew(path: string, content: ExportFile["content"]): void {
  const file = openSync(path, "wx");
  try {
    for (const piece of typeof content === "string" ? [content] : content) writeFileSync(file, piece);
  } finally {
    closeSync(file);
  }
}

async function entriesOf(dir: string): Promise<{ name: string; isFile: boolean }[]> {
  const entries = await readdir(dir, { withFileTypes: true }).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOTDIR") throw new TraitkitError(`${dir} is a file, and this export needs a folder.`);
    return ifMissing([])(error);
  });
  return entries.map((entry) => ({ name: entry.name, isFile: entry.isFile() }));
}

function ifMissing<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    if (isMissing(error)) return fallback;
    throw error;
  };
}

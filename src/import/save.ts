import { createHash } from "node:crypto";
import { createReadStream, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Collection } from "../collection/collection.js";
import { writeFolder } from "../collection/folder.js";
import { TraitkitError } from "../common/errors.js";
import { writeAtomically } from "../common/files.js";
import { remember, type Remembered } from "./remembered.js";

const FILES = ["collection.json", "traits.json", "tokens.jsonl"];

/** Holds a hash of what the last import wrote. Anything else in it, a newer format too, counts as an edit. */
const STAMP = ".imported";

/** Refuses a folder whose files an import would destroy: edited since the last one, not made by one, or launched. */
export async function requireReplaceable(dir: string): Promise<void> {
  if (statSync(dir, { throwIfNoEntry: false })?.isDirectory() === false) {
    throw new TraitkitError(`${dir} is a file. Give --out a folder.`);
  }
  const refuse = (reason: string): never => {
    throw new TraitkitError(`${dir} ${reason}. Give another --out, or replace its files with --force.`);
  };
  const deployments = join(dir, "deployments");
  if (existsSync(deployments) && readdirSync(deployments).length > 0) {
    refuse("has been launched, and a new import may number its labels differently");
  }
  if (!FILES.some((name) => existsSync(join(dir, name)))) return;
  if (!existsSync(join(dir, STAMP))) refuse("holds files that no import wrote");
  if (readFileSync(join(dir, STAMP), "utf8") !== (await stampOf(dir))) refuse("has been edited since it was imported");
}

/** Writes an imported collection, and records what was written, so that a later import can tell an edit. */
export async function saveImport(dir: string, collection: Collection, options: Remembered = {}): Promise<void> {
  await writeFolder(dir, collection);
  await remember(dir, options);
  await writeAtomically(join(dir, STAMP), await stampOf(dir));
}

async function stampOf(dir: string): Promise<string> {
  const hash = createHash("sha256");
  for (const path of FILES.map((name) => join(dir, name)).filter((path) => existsSync(path))) {
    for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  }
  return `${JSON.stringify({ format: 1, sha256: hash.digest("hex") })}\n`;
}

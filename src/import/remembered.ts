import { existsSync, readFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { at } from "../common/errors.js";
import { writeAtomically } from "../common/files.js";
import { parseJson } from "../common/json.js";
import { wholeNumber } from "../common/schema.js";
import { readVersioned } from "../common/versioned.js";
import type { Trait } from "../traits/trait.js";
import { optionFor } from "./field-roles.js";
import { COLUMN_USES, type ReadOptions } from "./options.js";

const FILE = "reading.json";
const FORMAT = 1;

/** What an import was told of its columns. How one file was saved, or ordered, says nothing of the next. */
export type Remembered = Pick<ReadOptions, "id" | "columns" | "split" | "drop">;

const schema = z.strictObject({
  format: wholeNumber(FORMAT, FORMAT),
  id: z.string().optional(),
  columns: z.record(z.string(), z.enum(COLUMN_USES)).optional(),
  split: z.record(z.string(), z.string().min(1)).optional(),
  drop: z.array(z.string()).optional(),
});

/** Records in a collection folder how its import read the columns, for `nft update`. */
export async function remember(dir: string, { id, columns, split, drop }: Remembered): Promise<void> {
  const path = join(dir, FILE);
  if ((id ?? columns ?? split ?? drop) === undefined) return rm(path, { force: true });
  await writeAtomically(path, `${JSON.stringify({ format: FORMAT, id, columns, split, drop }, null, 2)}\n`);
}

/** `options`, and what was remembered of the columns that they do not name. A column may have become a trait since. */
export function withRemembered(options: ReadOptions, former: Remembered, traits: readonly Trait[] = []): ReadOptions {
  const merged = <T>(given?: Record<string, T>, before: Record<string, T> = {}): Record<string, T> | undefined => {
    const kept = Object.entries(before).filter(
      ([name, use]) =>
        optionFor(given, name) === undefined && !(use === "extra" && traits.some((trait) => trait.name === name)),
    );
    return kept.length === 0 ? given : { ...Object.fromEntries(kept), ...given };
  };
  const [columns, split] = [merged(options.columns, former.columns), merged(options.split, former.split)];
  return { ...options, columns, split, drop: options.drop ?? former.drop };
}

export function recall(dir: string): Remembered {
  const path = join(dir, FILE);
  return existsSync(path) ? at(path, () => readVersioned(schema, FORMAT, parseJson(readFileSync(path, "utf8")))) : {};
}

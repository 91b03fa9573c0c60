import { mkdir, open, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";

const FLUSH_AT = 1 << 20;

/** Replaces a file in one step, so that a crash leaves the old content or the new, never a part of either. */
export async function writeAtomically(path: string, content: string | Iterable<string>): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.tmp`;
  const file = await open(draft, "w");
  try {
    let pending = "";
    for (const piece of typeof content === "string" ? [content] : content) {
      pending += piece;
      if (pending.length < FLUSH_AT) continue;
      await file.writeFile(pending);
      pending = "";
    }
    await file.writeFile(pending);
    await file.sync();
    await file.close();
    await rename(draft, path);
  } catch (error) {
    await file.close();
    await rm(draft, { force: true });
    throw error;
  }
}

/** Whether a file system error says that there is no such file. */
export function isMissing(error: unknown): boolean {
  return error instanceof Error && "code" in error && (error.code === "ENOENT" || error.code === "ENOTDIR");
}

import { createHash, randomBytes } from "node:crypto";
import { mkdir, readdir, readFile, rm, stat, utimes, writeFile } from "node:fs/promises";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { retry, Transient } from "../../common/retry.js";

const HEARTBEAT_MS = 5000;
const SILENCE_MS = 60_000;
const HOST = createHash("sha256").update(hostname()).digest("hex").slice(0, 8);

/**
 * Keeps other runs off `path` until the returned function is called.
 *
 * Each run puts down a claim of its own, `<path>.lock-<host>-<pid>-<start>-<random>`, and then looks for others. Of two
 * runs at least one sees the other, and no run ever has to replace a claim, which could not be done without a race.
 */
export async function lock(path: string): Promise<() => Promise<void>> {
  const folder = dirname(path);
  const prefix = `${basename(path)}.lock-`;
  const own = `${prefix}${HOST}-${process.pid}-${(await startOf(process.pid)) ?? 0}-${randomBytes(4).toString("hex")}`;
  const ownPath = join(folder, own);
  await mkdir(folder, { recursive: true });

  // Two runs that start together may both step back, so each tries a few times.
  await retry(
    async () => {
      await writeFile(ownPath, "");
      for (const name of await readdir(folder)) {
        if (!name.startsWith(prefix) || name === own) continue;
        const holder = await holderOf(join(folder, name), name.slice(prefix.length));
        await rm(holder === undefined ? join(folder, name) : ownPath, { force: true });
        if (holder === undefined) continue;
        throw new Transient(`Another run (${holder}) is using ${path}. Wait until it ends, or stop it.`);
      }
    },
    { attempts: 5, firstDelayMs: 20 },
  );

  const beat = (): void => void utimes(ownPath, new Date(), new Date()).catch(() => undefined);
  const heartbeat = setInterval(beat, HEARTBEAT_MS).unref();
  return async () => {
    clearInterval(heartbeat);
    await rm(ownPath, { force: true });
  };
}

/** Who holds a claim, or undefined if its process has ended. */
async function holderOf(path: string, claim: string): Promise<string | undefined> {
  const [host, pid, start] = claim.split("-");
  if (host !== HOST) {
    const touchedAt = (await stat(path).catch(() => undefined))?.mtimeMs ?? 0;
    return Date.now() - touchedAt < SILENCE_MS ? "on another machine, less than a minute ago" : undefined;
  }
  const isRunning = start === "0" ? exists(Number(pid)) : (await startOf(Number(pid))) === start;
  return isRunning ? `process ${pid}` : undefined;
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** When a live process started, where the system tells (Linux). It sets a process apart from a later one of its id. */
async function startOf(pid: number): Promise<string | undefined> {
  const line = await readFile(`/proc/${pid}/stat`, "utf8").catch(() => "");
  const fields = line.slice(line.lastIndexOf(")") + 2).split(" ");
  return fields[0] === "Z" ? undefined : fields[19];
}

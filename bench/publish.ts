// Shows that the memory of `nft publish` does not grow with the images' size. Usage: tsx bench/publish.ts [--quick]
import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { grouped, table } from "../src/common/text.js";
import { publishFolder } from "../src/services/ipfs/publish.js";
import { usage } from "./usage.mjs";

export interface PublishMeasurement {
  images: number;
  totalMb: number;
  /** Packing and uploading, without the start of the process. */
  seconds: number;
  cpuSeconds: number;
  /** Of the whole process. */
  peakMb: number;
}

const SELF = fileURLToPath(import.meta.url);
/** The garbage collector lets this much come and go, whatever the size. */
const SLACK_MB = 64;

/** Publishes `images` images of `kb` kB each to a loopback server, in a process of its own, and measures that. */
export async function measurePublish(images: number, kb: number): Promise<PublishMeasurement> {
  const dir = await mkdtemp(join(tmpdir(), "traitkit-bench-"));
  // It reads the upload and drops it, and answers with the root that is in the file's name.
  const server = createServer((request, response) => {
    let root: string | undefined;
    request.on("data", (chunk: Buffer) => (root ??= /-(baf\w+)\.car"/.exec(chunk.toString("latin1", 0, 400))?.[1]));
    request.on("end", () => response.end(JSON.stringify({ Root: { Cid: { "/": root } } })));
  });
  try {
    await once(server.listen(0, "127.0.0.1"), "listening");
    await writeCollection(dir, images, kb);
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const { stdout } = await promisify(execFile)(process.execPath, [
      "--import",
      import.meta.resolve("tsx"),
      SELF,
      "--child",
      dir,
      url,
    ]);
    return { images, ...JSON.parse(stdout) };
  } finally {
    server.close();
    await rm(dir, { recursive: true });
  }
}

async function writeCollection(dir: string, images: number, kb: number): Promise<void> {
  const ids = Array.from({ length: images }, (_, id) => id);
  const config = { format: 1, name: "Bench", symbol: "B", templates: { name: "#{id}", image: "images/{id}.png" } };
  await writeFile(join(dir, "collection.json"), JSON.stringify(config));
  await writeFile(join(dir, "traits.json"), '{"traits":{}}');
  await writeFile(
    join(dir, "tokens.jsonl"),
    ids.map((id) => `{"id":${id}}\n`),
  );
  await mkdir(join(dir, "images"));
  // Random bytes, since equal blocks would be packed once.
  function* content(): Iterable<Buffer> {
    for (let left = kb * 1000; left > 0; left -= 1e6) yield randomBytes(Math.min(left, 1e6));
  }
  for (const id of ids) await writeFile(join(dir, "images", `${id}.png`), content());
}

async function child(dir: string, url: string): Promise<void> {
  const [start, cpu] = [performance.now(), process.cpuUsage()];
  const { images } = await publishFolder(dir, { endpoint: { url } });
  const { user, system } = process.cpuUsage(cpu);
  const figures = {
    totalMb: (images?.bytes ?? 0) / 1e6,
    seconds: (performance.now() - start) / 1000,
    cpuSeconds: (user + system) / 1e6,
    peakMb: usage().maxRSS / 1000,
  };
  console.log(JSON.stringify(figures));
}

async function main(isQuick: boolean): Promise<void> {
  const scale = isQuick ? 4 : 10;
  const results: PublishMeasurement[] = [];
  for (const [images, kb] of [
    [100, 2000],
    [100, 2000 * scale],
    [1, 200_000 * scale],
    ...(isQuick ? [] : [[10_000, 20]]),
  ] as [number, number][]) {
    results.push(await measurePublish(images, kb));
  }
  const rows = results.map(({ images, totalMb, seconds, cpuSeconds, peakMb }) => [
    grouped(images),
    grouped(Math.round(totalMb)),
    seconds.toFixed(1),
    cpuSeconds.toFixed(1),
    peakMb.toFixed(0),
  ]);
  console.log(table([["Images", "Total MB", "Seconds", "CPU seconds", "Peak MB"], ...rows]));

  const [small = 0, ...large] = results.slice(0, 3).map(({ peakMb }) => peakMb);
  if (large.every((peakMb) => peakMb <= small + SLACK_MB)) return;
  console.error(`${scale} times the bytes took more than ${SLACK_MB} MB more memory.`);
  process.exitCode = 1;
}

if (process.argv[1] === SELF) {
  const [flag, dir = "", url = ""] = process.argv.slice(2);
  await (flag === "--child" ? child(dir, url) : main(flag === "--quick"));
}

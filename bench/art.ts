// npm run bench -- --only art
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdir, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import sharp from "sharp";
import { launchCollection } from "../src/chain/launch/index.js";
import { writeFolder } from "../src/collection/folder.js";
import { table } from "../src/common/text.js";

export interface ArtMeasurement {
  tokens: number;
  /** Medians for one picture: over HTTP from `serve`, and from sharp alone, given the files or their decoded pixels. */
  servedMs: number;
  fromFilesMs: number;
  fromPixelsMs: number;
  /** The server's median resident memory in each quarter of the tokens. */
  quartersMb: number[];
}

const [SIDE, LAYERS, LABELS] = [1000, 8, ["a", "b", "c"]];
const BARE_EVERY = 10;
const NAMES = Array.from({ length: LAYERS }, (_, layer) => `Layer${layer}`);

/** Asks `serve` for the pictures of tokens that all differ. sharp alone takes turns with it, under the same load. */
export async function measureArt(tokens = 1000): Promise<ArtMeasurement> {
  const { startNode } = await import("../test/support/node.js");
  const dir = await mkdtemp(join(tmpdir(), "traitkit-bench-"));
  const node = await startNode();
  try {
    const pixels = await writeCollection(dir, tokens);
    await launchCollection(dir, node.wallet());
    const server = fork(new URL("art-server.ts", import.meta.url), [dir, node.url]);
    const stopped = new AbortController();
    server.on("exit", () => stopped.abort());
    const answer = async (): Promise<unknown> => (await once(server, "message", { signal: stopped.signal }))[0];
    const [served, fromFiles, fromPixels, memory]: [number[], number[], number[], number[]] = [[], [], [], []];
    try {
      const url = String(await answer());
      for (let id = 0; id < tokens; id++) {
        const png = await timed(served, async () => (await fetch(`${url}/images/${id}.png`)).arrayBuffer());
        server.send("memory");
        memory.push(Number(await answer()));
        if (id % BARE_EVERY !== 0) continue;
        const paths = NAMES.map((name, layer) => join(dir, name, `${labelOf(id, layer)}.png`));
        const raw = { width: SIDE, height: SIDE, channels: 4 } as const;
        const [file, ...files] = paths;
        const [bottom, ...rest] = paths.map((path) => pixels.get(path));
        await timed(fromFiles, () =>
          sharp(file)
            .composite(files.map((input) => ({ input })))
            .png()
            .toBuffer(),
        );
        const bare = await timed(fromPixels, () =>
          sharp(bottom, { raw })
            .composite(rest.map((input) => ({ input, raw })))
            .png()
            .toBuffer(),
        );
        if (!bare.equals(Buffer.from(png))) throw new Error(`The picture of token ${id} is not what sharp makes.`);
      }
    } finally {
      server.kill();
    }
    const quartersMb = [0, 1, 2, 3].map((part) => median(memory.slice((part * tokens) / 4, ((part + 1) * tokens) / 4)));
    return {
      tokens,
      servedMs: median(served),
      fromFilesMs: median(fromFiles),
      fromPixelsMs: median(fromPixels),
      quartersMb,
    };
  } finally {
    await node.close();
    await rm(dir, { recursive: true, force: true });
  }
}

export function artTable({ tokens, servedMs, fromFilesMs, fromPixelsMs, quartersMb }: ArtMeasurement): string {
  const against = (ms: number): string => `${ms.toFixed(0)} ms; serve takes ${(servedMs / ms).toFixed(2)} times that`;
  return table([
    [`${LAYERS} layers of ${SIDE} by ${SIDE}, served`, `${servedMs.toFixed(0)} ms`],
    ["sharp alone, from the files", against(fromFilesMs)],
    ["sharp alone, from decoded pixels", against(fromPixelsMs)],
    [`Memory in each quarter of ${tokens} tokens`, `${quartersMb.map(Math.round).join(", ")} MB`],
  ]);
}

/** Shaded discs with partial alpha over an opaque ground. Gives each file's pixels by its path. */
async function writeCollection(dir: string, count: number): Promise<Map<string, Buffer>> {
  const { listOf, sampleCollection } = await import("../test/support/formats.js");
  const pixels = new Map<string, Buffer>();
  for (const [layer, name] of NAMES.entries()) {
    await mkdir(join(dir, name));
    for (const [index, label] of LABELS.entries()) {
      const [hue, path] = [layer * 45 + index * 15, join(dir, name, `${label}.png`)];
      const stops = `<stop stop-color="hsl(${hue},70%,60%)"/><stop offset="1" stop-color="hsl(${hue + 60},70%,30%)" stop-opacity="${layer === 0 ? 1 : 0.4}"/>`;
      const disc = `<circle cx="${200 + layer * 80}" cy="${300 + index * 200}" r="${layer === 0 ? 1200 : 220}" fill="url(#g)"/>`;
      const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${SIDE}" height="${SIDE}"><radialGradient id="g">${stops}</radialGradient>${disc}</svg>`;
      await sharp(Buffer.from(svg)).toFile(path);
      pixels.set(path, await sharp(path).ensureAlpha().raw().toBuffer());
    }
  }
  const art = { mode: "served", layers: NAMES.map((name) => ({ file: `${name}/{trait:${name}}.png` })) };
  const traits = Object.fromEntries(NAMES.map((name) => [name, listOf(LABELS)]));
  const tokens = Array.from({ length: count }, (_, id) => ({
    id,
    traits: Object.fromEntries(NAMES.map((name, layer) => [name, labelOf(id, layer)])),
  }));
  await writeFolder(dir, sampleCollection({ config: { templates: {}, art }, traits, tokens }));
  return pixels;
}

function labelOf(id: number, layer: number): string | undefined {
  return LABELS[Math.floor(id / LABELS.length ** layer) % LABELS.length];
}

async function timed<T>(times: number[], work: () => Promise<T>): Promise<T> {
  const started = performance.now();
  const result = await work();
  times.push(performance.now() - started);
  return result;
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

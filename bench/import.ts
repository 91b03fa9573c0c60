import { execFile } from "node:child_process";
import { mkdtemp, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { MAX_TOKENS } from "../src/collection/token.js";
import { TraitkitError } from "../src/common/errors.js";
import { writeAtomically } from "../src/common/files.js";
import { grouped, table } from "../src/common/text.js";
import { importCollection } from "../src/import/index.js";
import { saveImport } from "../src/import/save.js";
import { usage } from "./usage.mjs";

export type SourceFormat = "csv" | "json" | "jsonl";

export interface ImportMeasurement {
  tokens: number;
  format: SourceFormat;
  fileMb: number;
  /** Reading, inferring and writing the folder, without the start of the process. */
  seconds: number;
  cpuSeconds: number;
  /** Of the whole process. */
  peakMb: number;
  /** The message, if the input was refused. */
  refusal?: string;
}

const TRAITS = ["Background", "Body", "Clothes", "Eyes", "Mouth", "Hat", "Weapon", "Aura"];
const LABELS = 50;
const SELF = fileURLToPath(import.meta.url);

/** Imports `tokens` tokens of 8 traits with 50 labels each, in a process of its own, and measures that. */
export async function measureImport(tokens: number, format: SourceFormat = "csv"): Promise<ImportMeasurement> {
  const dir = await mkdtemp(join(tmpdir(), "traitkit-bench-"));
  try {
    const source = join(dir, `tokens.${format}`);
    await writeAtomically(source, sourceText(tokens, format));
    const args = ["--import", import.meta.resolve("tsx"), SELF, "--child", source, join(dir, "out")];
    const { stdout } = await promisify(execFile)(process.execPath, args);
    return { tokens, format, fileMb: (await stat(source)).size / 1e6, ...JSON.parse(stdout) };
  } finally {
    await rm(dir, { recursive: true });
  }
}

function* sourceText(tokens: number, format: SourceFormat): Iterable<string> {
  let seed = 1;
  const label = (trait: string): string => `${trait} ${(seed = (seed * 48_271) % 2_147_483_647) % LABELS}`;
  yield { csv: `id,name,image,${TRAITS.join(",")}\n`, json: "[\n", jsonl: "" }[format];
  for (let id = 1; id <= tokens; id++) {
    const fields = {
      id,
      name: `Hero #${id}`,
      image: `ipfs://bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354/${id}.png`,
    };
    if (format === "csv") {
      yield `${[...Object.values(fields), ...TRAITS.map(label)].join(",")}\n`;
      continue;
    }
    const attributes = TRAITS.map((trait) => ({ trait_type: trait, value: label(trait) }));
    yield `${JSON.stringify({ ...fields, attributes })}${format === "jsonl" ? "" : id < tokens ? "," : "\n]"}\n`;
  }
}

async function importOnce(source: string, out: string): Promise<void> {
  const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
  let refusal: string | undefined;
  try {
    await saveImport(out, (await importCollection(source, { out })).collection);
  } catch (error) {
    if (!(error instanceof TraitkitError)) throw error;
    refusal = error.message;
  }
  const { user, system } = process.cpuUsage(cpuBefore);
  const [seconds, peakMb] = [(performance.now() - start) / 1000, usage().maxRSS / 1024];
  console.log(JSON.stringify({ seconds, cpuSeconds: (user + system) / 1e6, peakMb, refusal }));
}

/** `tsx bench/import.ts [csv|json|jsonl] [token count]...` */
async function main(args: string[]): Promise<void> {
  const named = (["csv", "json", "jsonl"] as const).filter((format) => args.includes(format));
  const counts = args.map(Number).filter(Number.isInteger);
  const rows = [["Format", "Tokens", "File MB", "Seconds", "CPU seconds", "Peak MB", "Outcome"]];
  for (const format of named.length > 0 ? named : (["csv", "json"] as const)) {
    for (const count of counts.length > 0 ? counts : [10_000, 100_000, MAX_TOKENS, MAX_TOKENS + 1]) {
      const { fileMb, seconds, cpuSeconds, peakMb, refusal } = await measureImport(count, format);
      const figures = [fileMb.toFixed(1), seconds.toFixed(2), cpuSeconds.toFixed(2), peakMb.toFixed(0)];
      rows.push([format, grouped(count), ...figures, refusal === undefined ? "imported" : "refused"]);
    }
  }
  console.log(table(rows));
}

if (process.argv[1] === SELF) {
  const [first, source = "", out = ""] = process.argv.slice(2);
  await (first === "--child" ? importOnce(source, out) : main(process.argv.slice(2)));
}

// A plan's files on disk: one for the Transaction Builder and one for people, for each transaction of the Safe.
import { mkdir, readdir, rename } from "node:fs/promises";
import { join } from "node:path";
import { concat, keccak256, toBeHex } from "ethers";
import { isMissing, writeAtomically } from "../../common/files.js";
import { counted, grouped, inert } from "../../common/text.js";
import { batchFile } from "./batch-file.js";
import type { SafeCall } from "./calls.js";
import { sequencerAbi, type Sequence } from "./sequencer.js";

export type DescribedCall = SafeCall & { lines: string[] };

/** Where the files of one collection on one chain go. */
export interface Shelf {
  dir: string;
  chainId: number;
  collection: string;
}

export interface SafePlan {
  sequence: Sequence;
  /** The collection's name. */
  title: string;
  files: DescribedCall[][];
  /** The sequencer's mark before the first file, and then after each. */
  marks: string[];
}

/** Each mark follows from the one before it and from its file's calls, so no other file can take that one's place. */
export function marksOf(first: string, files: readonly SafeCall[][]): string[] {
  const marks = [first];
  for (const calls of files) {
    const hashes = calls.map(({ to, value, data }) => keccak256(concat([to, toBeHex(value, 32), data])));
    marks.push(keccak256(concat([marks.at(-1) as string, ...hashes])));
  }
  return marks;
}

/** A plan goes by the start of the mark that its last file leaves. */
export function planIdOf(lastMark: string): string {
  return lastMark.slice(2, 10);
}

const tagOf = ({ chainId, collection }: Shelf): string => `${chainId}-${collection.slice(2, 8).toLowerCase()}`;

/** Moves the files of the plans that `isOld` picks to `old/`, under names that cannot be imported. Gives those plans. */
export async function retire(shelf: Shelf, isOld: (planId: string) => boolean): Promise<string[]> {
  const pattern = new RegExp(`^\\d+-of-\\d+-${tagOf(shelf)}-([0-9a-f]{8})\\.(json|txt)$`);
  const names = await readdir(shelf.dir).catch((error: unknown) => (isMissing(error) ? [] : Promise.reject(error)));
  const retired = new Set<string>();
  for (const name of names) {
    const planId = pattern.exec(name)?.[1];
    if (planId === undefined || !isOld(planId)) continue;
    await mkdir(join(shelf.dir, "old"), { recursive: true });
    await rename(join(shelf.dir, name), join(shelf.dir, "old", `${name}.old`));
    retired.add(planId);
  }
  return [...retired];
}

/** Writes the files, and gives the paths of those to import, in order. */
export async function writePlan(shelf: Shelf, { sequence, title, files, marks }: SafePlan): Promise<string[]> {
  const { safe, sequencer, collection } = sequence;
  const planId = planIdOf(marks.at(-1) as string);
  const padded = (number: number): string => String(number).padStart(Math.max(3, String(files.length).length), "0");
  const paths: string[] = [];
  // The first file comes last, so that a plan which is only partly written cannot be started.
  for (const [index, calls] of [...files.entries()].reverse()) {
    const name = `${inert(title).replaceAll("\n", " ")}: file ${index + 1} of ${files.length}, plan ${planId}`;
    const [from, to] = marks.slice(index) as [string, string];
    const turn: DescribedCall = {
      ...{ to: sequencer, value: 0n, gas: 0n },
      data: sequencerAbi.encodeFunctionData("advance", [collection, from, to]),
      lines: [
        `Revert unless this file is next${index === 0 ? ", and no other plan has started" : `, after file ${index}`}`,
      ],
    };
    const all = [turn, ...calls];
    const gas = calls.reduce((sum, call) => sum + call.gas, 0n);
    const description = `${counted(all.length, "call")}, about ${grouped(gas)} gas.`;
    const summary = [
      name,
      `Safe ${safe} on chain ${shelf.chainId}. Collection ${collection}.`,
      `${description} Values before a change are those of the time of planning.`,
      ...all.flatMap((call, position) => [
        "",
        `Call ${position + 1}, to ${call.to}. The keccak256 of its data is ${keccak256(call.data)}.`,
        ...call.lines.map((line) => `  ${line}`),
      ]),
    ];
    const base = join(shelf.dir, `${padded(index + 1)}-of-${padded(files.length)}-${tagOf(shelf)}-${planId}`);
    const file = batchFile({ chainId: shelf.chainId, safe, name, description }, all);
    await writeAtomically(`${base}.txt`, `${summary.join("\n")}\n`);
    await writeAtomically(`${base}.json`, `${JSON.stringify(file, null, 2)}\n`);
    paths.unshift(`${base}.json`);
  }
  return paths;
}

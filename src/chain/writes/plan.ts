import { groupBy, runsOf } from "../../common/batches.js";
import { wordToHex } from "../../traits/word.js";
import { collectionAbi } from "../contracts.js";
import { singleCall, type Job } from "../sender/job.js";

/** One word that a token's trait should hold. */
export interface Write {
  id: bigint;
  key: string;
  word: bigint;
  /** Where it was asked for, for a message. */
  place: string;
  /** False where writing would do nothing. Such a write is only sent as part of a range that it keeps whole. */
  differs: boolean;
}

/**
 * Rough gas, only for choosing between setters: a transaction, and one value in each kind of call. `word` is the
 * storage write, which a call for one token pays once and calls by trait pay once for each trait.
 */
const GAS = {
  call: 31_000,
  listed: 2_700,
  listedAlike: 2_550,
  ranged: 1_300,
  filled: 100,
  ofToken: 6_000,
  word: 5_000,
};

interface Step {
  job: Job;
  gas: number;
}

/**
 * The cheapest mix of setters for these writes, which must be in the order of their ids. With `byToken` every call is
 * for one token, as a holder's must be.
 */
export function planWrites(writes: readonly Write[], to: string, byToken: boolean): Job[] {
  const needed = writes.filter((write) => write.differs);
  if (byToken) return tokenJobs(needed, to);

  // A trait that many tokens change is worth calls of its own. The rarer ones may be cheaper token by token.
  const traits = [...groupBy(writes, (write) => write.key).values()]
    .map((ofTrait) => ({ needed: ofTrait.filter((write) => write.differs), steps: traitSteps(ofTrait, to) }))
    .sort((a, b) => b.needed.length - a.needed.length);
  let best = { from: traits.length, gas: gasOf(traits.flatMap(({ steps }) => steps)) };
  let gas = best.gas;
  const touched = new Set<bigint>();
  for (const [from, trait] of [...traits.entries()].reverse()) {
    const before = touched.size;
    for (const { id } of trait.needed) touched.add(id);
    gas += (touched.size - before) * (GAS.call + GAS.word) + trait.needed.length * GAS.ofToken - gasOf(trait.steps);
    if (gas <= best.gas) best = { from, gas };
  }
  const rest = tokenJobs(
    traits.slice(best.from).flatMap((trait) => trait.needed),
    to,
  );
  return [...traits.slice(0, best.from).flatMap(({ steps }) => steps.map(({ job }) => job)), ...rest];
}

function gasOf(steps: readonly Step[]): number {
  return steps.reduce((sum, step) => sum + step.gas, 0);
}

function tokenJobs(writes: readonly Write[], to: string): Job[] {
  return [...groupBy(writes, (write) => write.id)].map(([id, ofToken]) => {
    const [keys, values] = [ofToken.map(({ key }) => key), ofToken.map(({ word }) => wordToHex(word))];
    const data =
      ofToken.length === 1
        ? collectionAbi.encodeFunctionData("setTrait", [id, keys[0] ?? "", values[0] ?? ""])
        : collectionAbi.encodeFunctionData("setTraits", [id, keys, values]);
    return { ...singleCall("Setting single tokens", to, data), placeOf: () => ofToken[0]?.place ?? "" };
  });
}

/** Takes out the ranges that pay for a transaction of their own, and lists the rest. */
function traitSteps(writes: readonly Write[], to: string): Step[] {
  const steps: Step[] = [];
  let rest = writes;
  for (const kind of ["filled", "ranged"] as const) {
    const needed = rest.filter((write) => write.differs).length;
    const runs = runsOf(rest, (a, b) => b.id === a.id + 1n && (kind === "ranged" || a.word === b.word));
    const others = kind === "filled" && runs.length > 1 && isUnbroken(rest) ? GAS.ranged : GAS.listed;
    rest = runs.flatMap((run) => {
      const span = run.slice(
        run.findIndex((write) => write.differs),
        run.findLastIndex((write) => write.differs) + 1,
      );
      const differing = span.filter((write) => write.differs).length;
      // A range that leaves nothing to list takes the list's transaction, and so costs none.
      const saving = differing * others - span.length * GAS[kind] - (differing === needed ? 0 : GAS.call);
      if (differing < 2 || saving <= 0) return run;
      steps.push(step(kind, span, to));
      return [];
    });
  }

  const listed = rest.filter((write) => write.differs);
  // One list, never one for each value: tokens that share a word would then pay for it in each.
  const isAlike = listed.every((write) => write.word === listed[0]?.word);
  return listed.length === 0 ? steps : [...steps, step(isAlike ? "listedAlike" : "listed", listed, to)];
}

function isUnbroken(writes: readonly Write[]): boolean {
  return (writes.at(-1)?.id ?? 0n) - (writes[0]?.id ?? 0n) === BigInt(writes.length - 1);
}

function step(kind: "listed" | "listedAlike" | "ranged" | "filled", writes: readonly Write[], to: string): Step {
  const encode = (part: readonly Write[]): string => {
    const { key, id, word } = part[0] as Write;
    const [ids, values] = [() => part.map((write) => write.id), () => part.map((write) => wordToHex(write.word))];
    if (kind === "listed") return collectionAbi.encodeFunctionData("setTraitList", [key, ids(), values()]);
    if (kind === "listedAlike")
      return collectionAbi.encodeFunctionData("setTraitListUniform", [key, ids(), wordToHex(word)]);
    if (kind === "ranged") return collectionAbi.encodeFunctionData("setTraitRange", [key, id, values()]);
    return collectionAbi.encodeFunctionData("setTraitRangeUniform", [
      key,
      id,
      id + BigInt(part.length - 1),
      wordToHex(word),
    ]);
  };
  const job: Job = {
    label: kind === "ranged" || kind === "filled" ? "Setting ranges" : "Setting lists",
    count: writes.length,
    request: (start, end) => ({ to, data: encode(writes.slice(start, end)) }),
    placeOf: (index) => writes[index]?.place ?? "",
  };
  // Neighbouring ids share a word: about four of them, in a typical record.
  const words = new Set(writes.filter((write) => write.differs).map(({ id }) => id / 4n)).size;
  return { job, gas: GAS.call + writes.length * GAS[kind] + words * GAS.word };
}

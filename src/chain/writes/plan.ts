import { groupBy } from "../../common/batches.js";
import { recordsPerWord } from "../../traits/layout.js";
import { isWide, UNLIMITED } from "../../traits/spec.js";
import type { ChainTrait } from "../reader.js";
import type { BulkSetter, Write } from "./calls.js";

/**
 * The presets' gas, only for choosing between setters; test/chain/writes.test.ts holds the choice to measurements.
 * What every setter pays alike, such as a wide value's own word, is left out.
 */
export const GAS = {
  /** A transaction, before its first value. */
  call: { listed: 30_100, ranged: 37_900, filled: 31_000, token: 26_600 },
  /** A value that changes. */
  listed: 2_840,
  listedAlike: 2_630,
  ranged: 1_330,
  alone: 4_000,
  ofToken: 5_850,
  /** A value in a range that is right already, and so makes the contract look its token up. */
  kept: 3_400,
  /** A storage word: reading it, writing it too, and filling all its tokens at once. */
  word: { read: 2_100, written: 4_800, filled: 700 },
  /** A hosted ERC-1155 builds a token's URI for its event. */
  uri: 25_000,
};

/** What decides a contract's prices. */
export interface Pricing {
  layout: readonly ChainTrait[];
  emitsUri: boolean;
  /** In place of `GAS.ranged`: a range costs more where the contract cannot tell at once that all its tokens exist. */
  ranged?: number;
}

/** One call, or one that the sender cuts into several. */
export interface Step {
  setter: BulkSetter | "token";
  writes: Write[];
}

interface Priced {
  steps: Step[];
  gas: number;
}

/** A call for each token, as a holder's must be. */
export function stepsByToken(writes: readonly Write[]): Step[] {
  const needed = writes.filter((write) => write.differs);
  return [...groupBy(needed, (write) => write.id).values()].map((ofToken) => ({ setter: "token", writes: ofToken }));
}

/**
 * The cheapest mix of setters for these writes, which must be in the order of their ids. A range never spans an id
 * that was not given: writing back the value that was read there could undo what a game has written since.
 */
export function cheapestSteps(writes: readonly Write[], pricing: Pricing): Step[] {
  const groupOf = new Map(pricing.layout.map(({ key, group }) => [key, group]));
  // A trait that many tokens change is worth calls of its own. The rarer ones may be cheaper token by token.
  const traits = [...groupBy(writes, (write) => write.key)]
    .map(([key, all]) => ({ needed: all.filter((write) => write.differs), ...traitSteps(key, all, pricing) }))
    .sort((a, b) => b.needed.length - a.needed.length);

  let best = { from: traits.length, extra: 0 };
  let extra = 0;
  const groupsOf = new Map<bigint, (number | undefined)[]>();
  for (const [from, trait] of [...traits.entries()].reverse()) {
    for (const { id, key } of trait.needed) {
      const groups = groupsOf.get(id) ?? [];
      if (groups.length === 0) extra += GAS.call.token + GAS.alone + (pricing.emitsUri ? GAS.uri : 0);
      else extra += groups.length === 1 ? 2 * GAS.ofToken - GAS.alone : GAS.ofToken;
      if (!groups.includes(groupOf.get(key))) extra += GAS.word.written;
      groups.push(groupOf.get(key));
      groupsOf.set(id, groups);
    }
    extra -= trait.gas;
    if (extra <= best.extra) best = { from, extra };
  }
  const rare = traits.slice(best.from).flatMap(({ needed }) => needed);
  return [...traits.slice(0, best.from).flatMap(({ steps }) => steps), ...stepsByToken(rare)];
}

/** What one write costs in each setter, apart from its storage word. Infinity rules a setter out. */
type Prices = Record<(typeof SETTERS)[number], (write: Write) => number>;

const SETTERS = ["listed", "ranged", "filled"] as const;

function traitSteps(key: string, writes: readonly Write[], { layout, emitsUri, ranged = GAS.ranged }: Pricing): Priced {
  const trait = layout.find((present) => present.key === key) as ChainTrait;
  const perWord = recordsPerWord(layout.reduce((sum, { group, bits }) => sum + (group === trait.group ? bits : 0), 0));
  const needed = writes.filter((write) => write.differs);
  const uri = emitsUri ? GAS.uri : 0;
  const read = (write: Write): number => (write.differs ? 0 : GAS.word.read / perWord);
  // Only these are filled a word at a time. For the others a fill is the dearest setter of all.
  const filled = trait.changeLimit === UNLIMITED && !isWide(trait.kind) ? GAS.word.filled / perWord : Infinity;
  const ranges = {
    ranged: (write: Write) => uri + read(write) + (write.differs ? ranged : Math.max(ranged, GAS.kept)),
    filled: (write: Write) => uri + read(write) + filled,
  };
  const listed = uri + (isAlike(needed) ? GAS.listedAlike : GAS.listed);

  const withList = cheapestPath(writes, { ...ranges, listed: (write) => (write.differs ? listed : 0) });
  const without = cheapestPath(writes, { ...ranges, listed: (write) => (write.differs ? Infinity : 0) });
  const { steps, gas } = withList.gas < without.gas ? withList : without;
  const words = new Set(needed.map(({ id }) => id / BigInt(perWord))).size;
  return { steps, gas: gas + words * GAS.word.written };
}

function isAlike(writes: readonly Write[]): boolean {
  return writes.every((write) => write.word === writes[0]?.word);
}

/** Gives each write a setter, so that the sum is least: a shortest path, in which opening a range costs a call. */
function cheapestPath(writes: readonly Write[], prices: Prices): Priced {
  // For each setter, the cheapest way to end with it so far. Its steps are a linked list, the last first.
  type Way = { gas: number; setter: (typeof SETTERS)[number]; start: number; before?: Way };
  let ways: Way[] = [];
  const cheapest = (): Way | undefined =>
    ways.reduce<Way | undefined>((a, b) => (a && a.gas <= b.gas ? a : b), undefined);
  writes.forEach((write, index) => {
    const [previous, before] = [writes[index - 1], cheapest()];
    ways = SETTERS.map((setter, position) => {
      const opened = {
        gas: (before?.gas ?? 0) + (setter === "listed" ? 0 : GAS.call[setter]),
        setter,
        start: index,
        before,
      };
      const follows = previous?.id === write.id - 1n && (setter === "ranged" || previous.word === write.word);
      const going = setter === "listed" || follows ? ways[position] : undefined;
      const way = going !== undefined && going.gas <= opened.gas ? going : opened;
      return { ...way, gas: way.gas + prices[setter](write) };
    });
  });

  const parts: Step[] = [];
  for (let [way, end] = [cheapest(), writes.length]; way !== undefined; [way, end] = [way.before, way.start]) {
    parts.push({ setter: way.setter, writes: writes.slice(way.start, end) });
  }
  parts.reverse();
  const steps = parts.filter(({ setter }) => setter !== "listed");
  // One list, never one for each value: tokens that share a word would then pay for it in each.
  const listed = parts.flatMap((part) =>
    part.setter === "listed" ? part.writes.filter(({ differs }) => differs) : [],
  );
  if (listed.length > 0) steps.push({ setter: isAlike(listed) ? "listedAlike" : "listed", writes: listed });
  return { steps, gas: (cheapest()?.gas ?? 0) + (listed.length > 0 ? GAS.call.listed : 0) };
}

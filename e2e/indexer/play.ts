import { id as hashText, ZeroHash } from "ethers";
import { readLayout } from "../../src/chain/reader.js";
import { collectionAt } from "../../src/chain/contracts.js";
import { groupBy } from "../../src/common/batches.js";
import { encodeValue } from "../../src/traits/codec.js";
import { packGroup } from "../../src/traits/packing.js";
import { traitKey, type Trait } from "../../src/traits/trait.js";
import { wordToHex } from "../../src/traits/word.js";
import type { Call, World } from "./world.js";

/** Plays seeded random moves on a contract, several to a block. A move that reverts is part of the game. */
export function newPlayer(world: World, seed: string) {
  const { standard, isOurs, accounts } = world;
  let draws = 0;
  const below = (limit: number) => Number(BigInt(hashText(`${seed} ${draws++}`)) % BigInt(limit));
  const pick = <T>(items: readonly T[]) => items[below(items.length)]!;
  const times = <T>(count: number, make: (index: number) => T) => Array.from({ length: count }, (_, at) => make(at));
  // On both sides of the size at which the indexer changes how it writes.
  const size = () => pick([1, 3, 9, 30]);

  const burned: bigint[] = [];
  const frozen = new Set<bigint>();
  let live: bigint[] = [];
  const writable = () => live.filter((id) => !frozen.has(id));
  // Half of the moves aim at a few tokens and traits, so that they collide within a block.
  const anId = () => pick(below(2) === 0 ? writable().slice(0, 3) : writable());
  const aTrait = () => pick(world.document.traits.slice(0, below(2) === 0 ? 2 : undefined));
  const holderOf = async (id: bigint) => Object.entries(await world.holdersOf(id))[0] ?? [accounts[0]!, 1n];

  function wordFor(trait: Trait): string {
    if (trait.closed) return wordToHex(pick([...trait.mappings.keys()]));
    const inputs = {
      string: ["", "Onward", "95", "Ünï\\N\n"],
      boolean: [true, false],
      epochSeconds: [0, 1_700_000_000],
    };
    const numbers = trait.signed ? [-1.25, 0, 9.5] : [0, below(90)];
    return wordToHex(
      encodeValue(trait, pick<string | number | boolean>(trait.type === "decimal" ? numbers : inputs[trait.type])),
    );
  }

  /** A run of ids. Ours may have holes; the plain contract refuses a missing token. */
  function aRun(): [bigint, number] {
    const [first, most] = [anId(), size()];
    let length = 1;
    while (length < most && (isOurs || live.includes(first + BigInt(length)))) length++;
    return [first, length];
  }

  async function newRun() {
    const [firstId, length] = [world.nextId, size()];
    const lot = {
      to: pick(accounts),
      firstId,
      lastId: firstId + BigInt(length - 1),
      amount: standard === "erc1155" ? 2 : 1,
    };
    if (!isOurs) return { lot, length, loads: [] };
    const layout = await readLayout(collectionAt(world.address, world.node.provider));
    const words = times(length, () => new Map(times(4, aTrait).map((trait) => [trait.key, BigInt(wordFor(trait))])));
    const groups = [...groupBy(layout, ({ group }) => group)];
    return { lot, length, loads: groups.map(([index, traits]) => packGroup({ index, traits }, firstId, words)) };
  }

  const call = (name: string, ...args: unknown[]): Call => ({ name, args });
  const withTrait = (make: (key: string, word: () => string) => Call) => () => {
    const trait = aTrait();
    return make(trait.key, () => wordFor(trait));
  };
  const keysAndWords = (traits = times(3, aTrait)) => [traits.map(({ key }) => key), traits.map(wordFor)];

  const moves: Record<string, () => Call | Call[] | Promise<Call | Call[]>> = {
    setTrait: withTrait((key, word) => call("setTrait", anId(), key, word())),
    setTraits: () => call("setTraits", anId(), ...keysAndWords()),
    setTraitList: withTrait((key, word) => {
      const ids = times(size() * 2, anId);
      return call("setTraitList", key, ids, ids.map(word));
    }),
    setTraitListUniform: withTrait((key, word) => call("setTraitListUniform", key, times(size() * 2, anId), word())),
    setTraitRange: withTrait((key, word) => {
      const [first, length] = aRun();
      return call("setTraitRange", key, first, times(length, word));
    }),
    setTraitRangeUniform: withTrait((key, word) => {
      const [first, length] = aRun();
      return call("setTraitRangeUniform", key, first, first + BigInt(length - 1), word());
    }),
    async mint() {
      const { lot, length, loads } = await newRun();
      world.nextId += BigInt(length);
      return isOurs ? call("mintLots", [lot], loads) : call("mintBatch", lot.to, lot.firstId, length);
    },
    async transfer() {
      const id = anId();
      const [from] = await holderOf(id);
      if (standard !== "erc1155") return { ...call("transferFrom", from, pick(accounts), id), from };
      return { ...call("safeBatchTransferFrom", from, pick(accounts), [id, id], [1, 0], "0x"), from };
    },
    async burn() {
      const id = anId();
      const [from, amount] = await holderOf(id);
      burned.push(id);
      return { ...(standard === "erc1155" ? call("burn", from, id, amount) : call("burn", id)), from };
    },
  };
  if (standard !== "erc721a") {
    moves.mintAgain = () => {
      const id = burned.pop() ?? anId();
      return isOurs
        ? call("mintWithTraits", pick(accounts), id, 1, ...keysAndWords())
        : call("mintBatch", pick(accounts), id, 1);
    };
  }
  if (standard === "erc1155")
    moves.mintCopies = () => call("mintBatch", pick(accounts), [anId(), anId()], [2, 1], "0x");
  if (isOurs) {
    Object.assign(moves, {
      async reveal() {
        const { lot, length, loads } = await newRun();
        world.nextId += BigInt(length);
        return [call("mintLots", [lot], []), call("loadTraits", loads)];
      },
      clear() {
        const id = anId();
        return [wordToHex(1n), ZeroHash].map((word) => call("setTrait", id, traitKey("Curse"), word));
      },
      adjustTrait: () => call("adjustTrait", anId(), traitKey("Level"), 1),
      async compareAndSetTrait() {
        const [id, trait] = [anId(), aTrait()];
        return call(
          "compareAndSetTrait",
          id,
          trait.key,
          await world.call("getTraitValue", id, trait.key),
          wordFor(trait),
        );
      },
      async writeData() {
        const id = anId();
        return { ...call("writeData", id, wordToHex(BigInt(below(4)))), from: (await holderOf(id))[0] };
      },
      freezeTokens() {
        const id = pick(live);
        frozen.add(id);
        return call("freezeTokens", [id]);
      },
    });
  }

  const untried = new Set(Object.keys(moves));
  let deck: string[] = [];

  return {
    /** The moves that have yet to succeed. */
    untried,

    async play(blocks: number): Promise<void> {
      for (let block = 0; block < blocks; block++) {
        live = await world.liveIds();
        const planned: (Call & { move: string })[] = [];
        for (let count = 1 + below(5); count > 0; count--) {
          if (deck.length === 0) deck = Object.keys(moves);
          const [move] = deck.splice(below(deck.length), 1) as [string];
          planned.push(...[await moves[move]!()].flat().map((made) => ({ ...made, move })));
        }
        const results = await world.mine(...planned);
        planned.forEach(({ move }, at) => results[at]!.succeeded && untried.delete(move));
      }
    },
  };
}

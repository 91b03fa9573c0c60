import { expect } from "chai";
import type { Contract } from "ethers";
import * as fc from "fast-check";
import { readTokens } from "../../../src/chain/reader.js";
import type { Collection } from "../../../src/collection/collection.js";
import { STANDARDS } from "../../../src/collection/config.js";
import { metadataRenderer } from "../../../src/collection/metadata.js";
import { dataUriText } from "../../../src/common/data-uri.js";
import { parseJson, stringifyJson } from "../../../src/common/json.js";
import { decodeValue, encodeValue, valueText } from "../../../src/traits/codec.js";
import type { Trait, TraitValue } from "../../../src/traits/trait.js";
import { MAX_WORD, wordToHex } from "../../../src/traits/word.js";
import { anyTrait, entriesOf, someValues, type RandomTrait } from "../../support/arbitraries.js";
import { useFixture } from "../../support/evm.js";
import { sampleCollection } from "../../support/formats.js";

const TOKENS = 7;
const SETTERS = [
  "setTrait",
  "setTraits",
  "compareAndSetTrait",
  "setTraitList",
  "setTraitListUniform",
  "setTraitRange",
  "setTraitRangeUniform",
  "mintWithTraits",
] as const;

type Value = TraitValue | null;
type Cell = [id: bigint, trait: Trait, value: Value];

/** Random makings of one call, of which each setter takes what it needs. */
const anyWrite = (traits: RandomTrait[]) =>
  fc.nat(traits.length - 1).chain((column) =>
    fc.record({
      column: fc.constant(column),
      rows: fc.shuffledSubarray([...Array(TOKENS).keys()], { minLength: 2 }),
      values: fc.array(traits[column].values, { minLength: TOKENS, maxLength: TOKENS }),
      several: someValues(traits),
    }),
  );
type Write = ReturnType<typeof anyWrite> extends fc.Arbitrary<infer T> ? T : never;

const anyCase = fc.array(anyTrait, { minLength: 1, maxLength: 10 }).chain((traits) =>
  fc.record({
    traits: fc.constant(entriesOf(traits)),
    standard: fc.constantFrom(...STANDARDS),
    firstId: fc.oneof(fc.bigInt({ min: 0n, max: 300n }), fc.bigInt({ min: 0n, max: MAX_WORD - 100n })),
    loaded: fc.array(someValues(traits), { minLength: TOKENS, maxLength: TOKENS }),
    order: fc.shuffledSubarray([...SETTERS], { minLength: SETTERS.length }),
    writes: fc.array(anyWrite(traits), { minLength: SETTERS.length, maxLength: SETTERS.length }),
  }),
);

/** Sends one call, and gives the cells that it should have written. */
async function send(token: Contract, { document, tokens }: Collection, setter: (typeof SETTERS)[number], write: Write) {
  const trait = document.traits[write.column];
  const { key } = trait;
  const ids = write.rows.map((row) => tokens[row].id);
  const [id, low, high] = [ids[0], Math.min(...write.rows.slice(0, 2)), Math.max(...write.rows.slice(0, 2))];
  const range = tokens.slice(low, high + 1).map((each) => each.id);
  const own = (targets: bigint[]) => targets.map((target, at): Cell => [target, trait, write.values[at]]);
  const same = (targets: bigint[]) => targets.map((target): Cell => [target, trait, write.values[0]]);
  const several = (target: bigint) =>
    document.traits.flatMap((each): Cell[] =>
      each.name in write.several ? [[target, each, write.several[each.name]]] : [],
    );
  const words = (cells: Cell[]) => cells.map(([, each, value]) => wordToHex(encodeValue(each, value)));
  const keys = several(id).map(([, each]) => each.key);
  const [[one], next] = [words(same([id])), tokens[TOKENS - 1].id + 1n];

  const [cells, args] = (
    {
      setTrait: [same([id]), [id, key, one]],
      setTraits: [several(id), [id, keys, words(several(id))]],
      compareAndSetTrait: [same([id]), [id, key, await token.getTraitValue(id, key), one]],
      setTraitList: [own(ids), [key, ids, words(own(ids))]],
      setTraitListUniform: [same(ids), [key, ids, one]],
      setTraitRange: [own(range), [key, range[0], words(own(range))]],
      setTraitRangeUniform: [same(range), [key, range[0], range.at(-1), one]],
      mintWithTraits: [several(next), [await token.owner(), next, 1, keys, words(several(next))]],
    } satisfies Record<typeof setter, [Cell[], unknown[]]>
  )[setter];
  await token[setter](...args);
  return cells;
}

describe("random documents, from TypeScript to the contract and back", () => {
  const evm = useFixture(() => ({}));

  it("reads back what the packed load and each setter wrote, and finds every other trait and token as it was", () =>
    fc.assert(
      fc.asyncProperty(anyCase, async ({ traits: entries, standard, firstId, loaded, order, writes }) => {
        const tokens = loaded.map((traits, row) => ({ id: String(firstId + BigInt(row)), traits }));
        const collection = sampleCollection({ config: { standard }, traits: entries, tokens });
        const { traits } = collection.document;
        const { token } = await evm.launch(collection);

        // With the id after the last, which is minted at some point, and one that never is.
        const ids = Array.from({ length: TOKENS + 2 }, (_, row) => firstId + BigInt(row));
        const model = new Map(ids.map((id, row) => [id, new Map(collection.tokens[row]?.traits)]));
        const spelled = (values: (TraitValue | undefined)[]) =>
          values.map((value) => [typeof value, valueText(value ?? "")]);
        const check = async (step: string) => {
          for (const { id, words } of await readTokens(
            token as never,
            ids,
            traits.map(({ key }) => key),
          )) {
            const found = traits.map((trait) =>
              words.has(trait.key) ? decodeValue(trait, words.get(trait.key)!) : undefined,
            );
            // The value that zero is mapped to is what an unset trait shows, so it is stored as unset.
            const wanted = traits.map(({ name, mappings }) => [model.get(id)!.get(name), mappings.get(0n)]);
            const stored = wanted.map(([value, fallback]) => (value === fallback ? undefined : value) ?? undefined);
            expect(spelled(found), `token ${id} after ${step}`).to.deep.equal(spelled(stored));
          }
        };

        await check("the load");
        for (const [index, setter] of order.entries()) {
          for (const [id, { name }, value] of await send(token, collection, setter, writes[index])) {
            if (value === null) model.get(id)!.delete(name);
            else model.get(id)!.set(name, value);
          }
          await check(setter);
        }
        for (const id of [ids[0], ids[3], ids[TOKENS]]) {
          const expected = metadataRenderer(collection)({ id, traits: model.get(id)!, text: {} });
          expect(parseJson(dataUriText(await token.tokenURI(id))!)).to.deep.equal(parseJson(stringifyJson(expected)));
        }
      }),
      { seed: 7496, numRuns: 24, endOnFailure: true },
    ));
});

import { expect } from "chai";
import { bitLength, MAX_WORD } from "../../../src/traits/word.js";
import { as, emits, refuses, word } from "../../support/evm.js";
import { BARE, GOLD_BADGE, KEY, LEGEND, NEXT, type Preset, type TraitName } from "../../support/preset.js";

/** The group of Level has four records a word, so tokens 7 and 8 are the last of one word and the first of the next. */
export function shouldCheckPackedLoads(p: Preset): void {
  const load = (changes: object, base = p.pack(BARE, [{}, {}])) => p.token.loadTraits([{ ...base, ...changes }]);
  const main = () => p.groupOf(KEY.Level);
  const members = () => p.layout.filter(({ group }) => group === main());
  const recordBits = () => members().reduce((sum, { bits }) => sum + bits, 1);
  /** A word with a raw cell for a trait in one of its records. */
  const cellAt = (name: TraitName, lane: number, cell: bigint) => {
    const before = members().slice(
      0,
      members().findIndex(({ key }) => key === KEY[name]),
    );
    return cell << BigInt(before.reduce((sum, { bits }) => sum + bits, lane * recordBits()));
  };

  describe("a packed load", () => {
    before(() => expect(Math.floor(256 / recordBits())).to.equal(4));

    it("gives first values of every kind across two words", async () => {
      const first = {
        Level: word(99),
        Luck: word(-1000),
        Badge: GOLD_BADGE,
        Motto: LEGEND,
        Debt: word(-1),
      };
      const second = { Rank: word(4), Awake: word(0), Motto: word(""), Gold: word(0) };
      const neighbour = await p.wordsOf(6n);
      const loads = p.packs(BARE, [first, second]);
      const events = loads.flatMap(({ group }) => [
        ...p.layout.filter((trait) => trait.group === group).map(({ key }) => ["TraitUpdatedRange", key, 7, 8]),
        ["BatchMetadataUpdate", 7, 8],
      ]);
      await emits(p.token.loadTraits(loads), ...events);
      expect([await p.wordsOf(6n), await p.wordsOf(7n), await p.wordsOf(8n)]).to.deep.equal([neighbour, first, second]);
    });

    it("refuses a cell above its trait's limit, in the first and the last record of a word", async () => {
      const limits = { Level: 99n, Luck: 2001n, Rank: 4n, Awake: 2n, Badge: 2n };
      for (const [name, limit] of Object.entries(limits) as [TraitName, bigint][]) {
        const full = 2n ** BigInt(p.layout.find(({ key }) => key === KEY[name])!.bits) - 1n;
        await refuses(load({ words: [cellAt(name, 3, limit + 1n), 0] }), "InvalidTraitLoad", main(), 7);
        await refuses(load({ words: [0, cellAt(name, 0, full)] }), "InvalidTraitLoad", main(), 8);
      }
    });

    it("refuses too large a cell in the last trait of a record", async () => {
      const score = p.pack(BARE, [{ Score: word(1000) }]);
      const oneMore = score.words[0] + (1n << BigInt(bitLength(score.words[0]) - 10));
      await refuses(load({ words: [oneMore] }, score), "InvalidTraitLoad", score.group, 7);
    });

    it("refuses bits outside its tokens' cells: a neighbour's, an open bit, a word's spare ones", async () => {
      await refuses(load({ words: [cellAt("Luck", 2, 1n), 0] }), "InvalidTraitLoad", main(), 7);
      await refuses(load({ words: [0, cellAt("Luck", 1, 1n)] }), "InvalidTraitLoad", main(), 8);
      await refuses(load({ words: [0, 1n << BigInt(2 * recordBits() - 1)] }), "InvalidTraitLoad", main(), 8);
      await refuses(load({ words: [0, 1n << BigInt(recordBits() - 1)] }), "InvalidTraitLoad", main(), 8);
      await refuses(load({ words: [1n << 255n, 0] }), "InvalidTraitLoad", main(), 7);
    });

    it("refuses too few or too many words", async () => {
      await refuses(load({ words: [] }), "InvalidTraitLoad", main(), 7);
      await refuses(load({ words: [0] }), "InvalidTraitLoad", main(), 8);
      await refuses(load({ words: [0, 0, 0] }), "InvalidTraitLoad", main(), 8);
    });

    it("refuses an unknown group and a reversed range", async () => {
      for (const group of [4n, 256n, MAX_WORD]) await refuses(load({ group }), "InvalidTraitLoad", group, 7);
      await refuses(load({ firstId: 8, lastId: 7 }), "InvalidTraitLoad", main(), 8);
    });

    it("refuses too few or too many wide values, and ones that break the document", async () => {
      const base = p.pack(BARE, [{ Motto: word("Hi") }, { Gold: word(1) }]);
      const wide = (...wideValues: string[]) => load({ wideValues }, base);
      await refuses(wide(word("Hi")), "InvalidTraitLoad", base.group, 8);
      await refuses(wide(word("Hi"), word(1), word(1)), "InvalidTraitLoad", base.group, 8);
      await refuses(wide(word(1), word(1)), "InvalidTraitText", KEY.Motto, word(1));
      await refuses(wide(word("thirteen long"), word(1)), "TraitValueOutOfBounds", KEY.Motto, word("thirteen long"));
      await refuses(wide(word("Hi"), word(-1)), "TraitValueOutOfBounds", KEY.Gold, word(-1));
    });

    it("comes once, even if it is empty, and never overwrites a write", async () => {
      await refuses(load({}, p.pack(6n, [{}, {}])), "TraitsAlreadyLoaded", main(), 6);
      const once = p.pack(8n, [{}]);
      await refuses(p.token.loadTraits([once, once]), "TraitsAlreadyLoaded", main(), 8);
      await p.token.setTrait(8, KEY.Level, word(1));
      await p.token.setTrait(8, KEY.Motto, word("Mine"));
      await p.token.loadTraits(p.packs(8n, [{ Level: word(2), Luck: word(3), Motto: word("First"), Gold: word(4) }]));
      expect(await p.wordsOf(8n)).to.deep.equal({ Level: word(1), Luck: word(3), Motto: word("Mine"), Gold: word(4) });
      await refuses(load({}), "TraitsAlreadyLoaded", main(), 8);
    });

    it("reveals a fixed trait after a holder's write", async () => {
      await as(p.token, p.holder).setTrait(BARE, KEY.Nick, word("Al"));
      await load({}, p.pack(BARE, [{ Class: word(2) }]));
      expect(await p.wordsOf(BARE)).to.deep.equal({ Class: word(2), Nick: word("Al") });
    });

    it("refuses a token that is not minted yet or frozen", async () => {
      await refuses(load({}, p.pack(8n, [{}, {}])), "TokenDoesNotExist", NEXT);
      await refuses(load({}, p.pack(0n, [{}])), "TokenDoesNotExist", 0);
      await refuses(load({ lastId: MAX_WORD }), "InvalidTraitLoad", main(), 12);
      await p.token.freezeTokens([8]);
      await refuses(load({}), "TokenIsFrozen", 8);
    });

    it("passes over a burned token, and leaves nothing for one that is minted in its place", async () => {
      await p.burn(BARE);
      const values = { Level: word(1), Motto: word("Hi") };
      await p.token.loadTraits(p.packs(BARE, [values, values]));
      await refuses(p.token.setTrait(BARE, KEY.Level, word(2)), "TokenDoesNotExist", BARE);
      if (p.standard !== "erc721a") await p.mint(p.holder, BARE);
      expect([await p.wordsOf(BARE), await p.wordsOf(8n)]).to.deep.equal([{}, values]);
    });

    it("refuses a value for a frozen trait, and still takes the others", async () => {
      for (const key of [KEY.Level, KEY.Motto]) await p.token.freezeTrait(key);
      await refuses(load({}, p.pack(BARE, [{ Level: word(1) }])), "InvalidTraitLoad", main(), 7);
      await refuses(load({}, p.pack(BARE, [{ Motto: word("Hi") }])), "InvalidTraitLoad", p.groupOf(KEY.Motto), 7);
      await load({}, p.pack(BARE, [{ Luck: word(1) }]));
      await p.token.freezeMetadata();
      await refuses(load({}, p.pack(8n, [{ Class: word(1) }])), "InvalidTraitLoad", p.groupOf(KEY.Class), 8);
    });
  });
}

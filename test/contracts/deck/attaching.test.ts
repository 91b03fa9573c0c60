import { expect } from "chai";
import { getBytes, id as keyOf, ZeroAddress } from "ethers";
import { PRESETS } from "../../../src/chain/contracts.js";
import { readTokens } from "../../../src/chain/reader.js";
import { ROLES } from "../../../src/chain/roles.js";
import { encodeMintingBlob } from "../../../src/traits/blueprint.js";
import { packGroup } from "../../../src/traits/packing.js";
import { launchWithDeck, row } from "../../support/deck.js";
import { as, emits, eventsOf, refuses, returns, UNSET, useFixture, word } from "../../support/evm.js";
import { listOf, sampleCollection } from "../../support/formats.js";

/** Group 0 has Class in 4 bits, Level in 7 and Rank in 3, so a row is two bytes. Group 1 has Motto. */
const TRAITS = {
  Class: listOf(["Knight", "Ranger", "Mage"], { mutability: "fixed" }),
  Level: { dataType: { type: "decimal", minValue: 1, maxValue: 99 } },
  Rank: listOf(["Page", "King"], { mutability: 1 }),
  Motto: { dataType: { type: "string" } },
};
const [CLASS, LEVEL, RANK, MOTTO] = Object.keys(TRAITS).map(keyOf);
const HERO = row({ Class: 3, Level: 40, Rank: 1 });
const HERO_WORDS = [word(3), word(40), word(1)];
const PER_BLOCK = 4096n;

for (const standard of ["erc721", "erc721a"] as const) {
  describe(`the deck of ${PRESETS[standard]}`, () => {
    // Token 1 exists, and 2 to 4 have rows.
    const f = useFixture(async (evm) => {
      const config = { standard, firstValues: "code", blueprint: standard === "erc721" ? ["Class"] : undefined };
      const tokens = [{ id: 1, traits: { Class: "Knight" } }];
      const deck = await launchWithDeck(evm, sampleCollection({ config, traits: TRAITS, tokens }));
      await deck.attach(deck.groups[0], 2n, [HERO, HERO, row({})]);
      return deck;
    });
    const mint = (firstId: number, lastId = firstId, loads: object[] = []) =>
      f.token.mintLots([[f.holder, firstId, lastId, 1]], loads);
    const shown = (id: number) => f.token.getTraitValues(id, [CLASS, LEVEL, RANK]);
    const pages = (...hex: string[]) => f.store(...hex.map((digits) => getBytes(`0x${digits}`)));

    describe("bad input", () => {
      async function refusesPages(args: [group: number, ...unknown[]], error: string, ...details: unknown[]) {
        const state = () => Promise.all([1n, 2n, 5n, 6n, PER_BLOCK - 1n].map((id) => f.token.deckPageFor(args[0], id)));
        const before = await state();
        await refuses(f.token.attachDeck(...args, f.renderer), error, ...details);
        await returns(state(), before);
      }

      it("refuses a value out of bounds in any cell of any row, and takes the greatest that is allowed", async () => {
        const cells = (kind: number, level: number, rank: number) =>
          (kind | (level << 4) | (rank << 11)).toString(16).padStart(4, "0");
        const good = cells(3, 99, 2);
        for (const bad of [cells(4, 1, 1), cells(1, 100, 1), cells(1, 1, 3), "4000", "8000"]) {
          for (const place of [0, 4, 5, 19]) {
            const rows = Array.from({ length: 20 }, (_, index) => (index === place ? bad : good));
            await refusesPages([0, 5, 24, await pages(rows.join(""))], "InvalidDeckPage", 0, 5);
          }
        }
        await f.token.attachDeck(0, 5, 24, await pages(good.repeat(20)), f.renderer);
      });

      it("refuses a page that is short, long or empty", async () => {
        for (const digits of ["0001", "000100", "0001000100", ""])
          await refusesPages([0, 5, 6, await pages(digits)], "InvalidDeckPage", 0, 5);
      });

      it("refuses a page that is not plain data", async () => {
        for (const page of [ZeroAddress, f.holder, f.renderer])
          await refusesPages([0, 5, 5, [page]], "DataNotStored", page);
      });

      it("refuses a wide trait that is set", async () =>
        refusesPages([1, 5, 5, await pages("01")], "InvalidDeckPage", 1, 5));

      it("refuses ids that exist, and ids that have rows", async () => {
        await refusesPages([1, 0, 1, await pages("0000")], "TokenAlreadyMinted", 1);
        await refusesPages([0, 4, 5, await pages("00010001")], "DeckRowsTaken", 0, 4);
        await refusesPages([0, 3, 3, await pages("0001")], "DeckRowsTaken", 0, 3);
      });

      it("refuses an unknown group, a reversed range, and too few or too many pages", async () => {
        const [page] = await pages("0001");
        await refuses(f.token.attachDeck(2, 5, 5, [page], f.renderer), "InvalidDeck", 2);
        await refusesPages([0, 6, 5, [page]], "InvalidDeck", 0);
        await refusesPages([0, 5, 5, []], "InvalidDeck", 0);
        await refusesPages([0, 5, 5, [page, page]], "InvalidDeck", 0);
        await refusesPages([0, PER_BLOCK - 1n, PER_BLOCK, [page]], "InvalidDeck", 0);
      });

      it("keeps no page of a call whose second is bad", async () =>
        refusesPages([0, PER_BLOCK - 1n, PER_BLOCK, await pages("0001", "0007")], "InvalidDeckPage", 0, PER_BLOCK));

      it("refuses a value for a frozen trait", async () => {
        await f.token.freezeTrait(CLASS);
        await refusesPages([0, 5, 5, await pages("0001")], "InvalidDeckPage", 0, 5);
      });
    });

    it("takes pages from one who is both minter and writer, and lets anyone store them", async () => {
      await as(f.renderer, f.stranger).store(["0x0002"]);
      const attach = async () => as(f.token, f.other).attachDeck(0, 5, 5, await pages("0002"), f.renderer);
      await refuses(attach(), "AccessControlUnauthorizedAccount", f.other, ROLES.minter);
      await f.token.grantRole(ROLES.minter, f.other);
      await refuses(attach(), "AccessControlUnauthorizedAccount", f.other, ROLES.writer);
      await f.token.grantRole(ROLES.writer, f.other);
      await emits(attach(), ["DeckAttached", 0, 5, 5]);
    });

    it("finds each row among several pages of a block, whatever their order", async () => {
      for (const id of [9, 5, 7]) await f.attach(f.groups[0], BigInt(id), [row({ Level: id })]);
      await mint(2, 10);
      const states = await readTokens(f.token as never, [3n, 4n, 5n, 6n, 7n, 8n, 9n, 10n], [LEVEL]);
      const _ = undefined;
      expect(states.map(({ words }) => words.get(LEVEL))).to.deep.equal([40n, _, 5n, _, 7n, _, 9n, _]);
      expect([...(await f.token.deckPageFor(0, 3))].slice(1)).to.deep.equal([2n, 4n]);
      await returns(f.token.deckPageFor(0, 6), [ZeroAddress, 0, 0]);
    });

    it("shows nothing of a row before its token exists", async () => {
      await refuses(f.token.getTraitValue(2, CLASS), "TokenDoesNotExist", 2);
      await refuses(f.token.setTrait(2, LEVEL, word(40)), "TokenDoesNotExist", 2);
      expect((await readTokens(f.token as never, [2n], [CLASS, LEVEL]))[0].words.size).to.equal(0);
    });

    const paths = {
      mintLots: () => mint(2),
      "mintWithTraits with no values": () => f.token.mintWithTraits(f.holder, 2, 1, [], []),
      "mintWithTraits with the row's values": () => f.token.mintWithTraits(f.holder, 2, 1, [CLASS], [word(3)]),
      "mintWithTraits with another group's": () => f.token.mintWithTraits(f.holder, 2, 1, [MOTTO], [word("Hi")]),
      ...(standard === "erc721" && {
        mint: () => f.token.mint(f.holder, 2),
        mintFor: () => f.token.mintFor(f.holder, 1, encodeMintingBlob(2n, "Mage")),
      }),
    };
    for (const [name, send] of Object.entries(paths)) {
      it(`gives and announces a row by ${name}`, async () => {
        const announced = [CLASS, LEVEL, RANK].map((key) => ["TraitUpdatedRange", key, 2n, 2n]);
        expect(await eventsOf(send())).to.deep.include.members([...announced, ["MetadataUpdate", 2n]]);
        await returns(shown(2), HERO_WORDS);
      });
    }

    it("announces neighbouring lots as one range", async () => {
      const events = await eventsOf(
        f.token.mintLots(
          [
            [f.holder, 2, 2, 1],
            [f.other, 3, 4, 1],
          ],
          [],
        ),
      );
      expect(events.filter(([name]) => name !== "Transfer")).to.deep.equal([
        ...[CLASS, LEVEL, RANK].map((key) => ["TraitUpdatedRange", key, 2n, 4n]),
        ["BatchMetadataUpdate", 2n, 4n],
      ]);
    });

    it("refuses other first values over a row, by any path", async () => {
      const load = packGroup(f.groups[0], 2n, [row({ Class: 1 })]);
      await refuses(mint(2, 2, [load]), "TraitsAlreadyLoaded", 0, 2);
      await refuses(f.token.mintWithTraits(f.holder, 2, 1, [LEVEL], [word(1)]), "TraitsAlreadyLoaded", 0, 2);
      if (standard === "erc721")
        await refuses(f.token.mintFor(f.holder, 1, encodeMintingBlob(2n, "Knight")), "TraitsAlreadyLoaded", 0, 2);
      await mint(2, 4);
      await refuses(f.token.loadTraits([packGroup(f.groups[0], 4n, [HERO])]), "TraitsAlreadyLoaded", 0, 4);
    });

    it("keeps the rest of a row through a write, and counts changes from the row", async () => {
      await mint(2, 3);
      await refuses(f.token.setTrait(2, CLASS, word(1)), "NoChangesLeft", 2, CLASS);
      await f.token.setTrait(2, RANK, word(1));
      await returns(f.token.changesLeft(2, RANK), 1);
      await f.token.setTrait(2, RANK, word(2));
      await refuses(f.token.setTrait(2, RANK, word(1)), "NoChangesLeft", 2, RANK);
      await returns(Promise.all([shown(2), shown(3)]), [[word(3), word(40), word(2)], HERO_WORDS]);
    });

    it("keeps a written value when its trait becomes fixed", async () => {
      await mint(2);
      await f.token.setTrait(2, LEVEL, word(41));
      await f.token.limitTraitChanges(LEVEL, 0);
      await returns(shown(2), [word(3), word(41), word(1)]);
    });

    it("has the same fingerprint in code and in storage", async () => {
      await mint(2);
      const inCode = await f.token.getStateFingerprint(2);
      await f.token.setTrait(2, LEVEL, word(41));
      expect(await f.token.getStateFingerprint(2)).to.not.equal(inCode);
      await f.token.setTrait(2, LEVEL, word(40));
      await returns(f.token.getStateFingerprint(2), inCode);
    });

    it("keeps a frozen token's row, and takes no write", async () => {
      await mint(2);
      await f.token.freezeTokens([2]);
      await returns(shown(2), HERO_WORDS);
      await refuses(f.token.setTrait(2, LEVEL, word(1)), "TokenIsFrozen", 2);
    });

    it("mints no id whose row has a frozen trait", async () => {
      await f.token.freezeTrait(LEVEL);
      await refuses(mint(2), "DeckHasFrozenTrait", LEVEL);
    });

    it("ends a row's use with a burn", async () => {
      await mint(2, 3);
      await as(f.token, f.holder).burn(2);
      await refuses(f.token.getTraitValue(2, CLASS), "TokenDoesNotExist", 2);
      await returns(shown(3), HERO_WORDS);
      if (standard === "erc721a") return;
      await f.token.mintWithTraits(f.holder, 2, 1, [CLASS], [word(1)]);
      await returns(shown(2), [word(1), UNSET, UNSET]);
    });
  });
}

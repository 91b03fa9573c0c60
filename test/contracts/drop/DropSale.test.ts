import { expect } from "chai";
import { keccak256, toUtf8Bytes, ZeroAddress, ZeroHash } from "ethers";
import { ROLES } from "../../../src/chain/roles.js";
import { rowsBy } from "../../../src/traits/shuffle.js";
import { as, emits, errorIn, eventsOf, refuses, returns, useFixture, word } from "../../support/evm.js";
import { numberSpec } from "../traits/TraitRegistry.behavior.js";
import { DAY, DELAY, FRIENDS, LEVEL, mine, openDrop, PRICE, PUBLIC, ROW, skip, tokenWithDeck } from "./rig.js";

for (const preset of ["DynamicERC721", "DynamicERC721A"]) {
  describe(`a drop of ${preset}`, () => {
    const f = useFixture(async (evm) => ({ ...(await openDrop(evm, preset)), party: await evm.deploy("Reenterer") }));
    const buyListed = (index: number, quantity: number, limit = 5 * index, value = PRICE * BigInt(quantity)) =>
      as(f.sale, [f.holder, f.other][index]!).buy(FRIENDS, quantity, limit, f.proofOf(index), { value });
    const closeAndDraw = async () => {
      await f.sale.close();
      await mine(f, DELAY);
      return as(f.sale, f.stranger).draw("0x");
    };
    const call = (name: string, ...args: unknown[]) => f.sale.interface.encodeFunctionData(name, args);
    const reentry = async (sent: Parameters<typeof eventsOf>[0]) => {
      const [, success, result] = (await eventsOf(sent)).find(([name]) => name === "Reentered")!;
      return success ? result : errorIn(result as string);
    };

    describe("selling", () => {
      it("sells the next ids to listed accounts, up to the phase's limit or their own", async () => {
        expect(await eventsOf(buyListed(0, 2))).to.deep.include(["Purchased", f.holder.address, 0n, 3n, 2n]);
        await buyListed(1, 4);
        await returns(Promise.all([2, 4, 8].map((id) => f.token.ownerOf(id))), [f.admin, f.holder, f.other]);
        await refuses(buyListed(0, 1), "WalletLimitReached", 0);
        await refuses(buyListed(1, 2), "WalletLimitReached", 1);
      });

      it("counts purchases and not balances, each phase by itself", async () => {
        await buyListed(0, 2);
        await as(f.token, f.holder).transferFrom(f.holder, f.stranger, 3);
        await refuses(buyListed(0, 1), "WalletLimitReached", 0);
        await f.goPublic();
        await f.buy(f.holder, 12);
        await refuses(as(f.sale, f.holder).buy(PUBLIC, 1, 99, [], { value: 2n * PRICE }), "WalletLimitReached", 0);
      });

      it("takes exactly the price, and at least one token", async () => {
        for (const value of [0n, 2n * PRICE - 1n, 2n * PRICE + 1n])
          await refuses(buyListed(0, 2, 0, value), "WrongPayment", 2n * PRICE);
        await refuses(buyListed(0, 0), "InvalidMintAmount", 0);
        await expect(f.admin.sendTransaction({ to: f.sale, value: 1 })).to.be.rejected;
      });

      it("sells in a phase only from its start and before its end", async () => {
        await refuses(f.buy(f.holder, 1), "PhaseIsNotOpen", PUBLIC);
        await refuses(f.sale.buy(2, 1, 0, []), "PhaseIsNotOpen", 2);
        await f.goPublic();
        await refuses(buyListed(0, 1), "PhaseIsNotOpen", FRIENDS);
      });

      it("takes no proof of another account, limit, phase or drop", async () => {
        const tried = (sale = f.sale, phase = FRIENDS, buyer = f.holder) =>
          as(sale, buyer).buy(phase, 1, 0, f.proofOf(0), { value: PRICE });
        await refuses(tried(f.sale, FRIENDS, f.stranger), "NotOnTheAllowlist", f.stranger);
        await refuses(buyListed(0, 3, 5), "NotOnTheAllowlist", f.holder);
        const twin = await f.deploy("DropSale", await tokenWithDeck(f, preset, 5), f.admin, f.admin, 0, f.phases);
        await refuses(tried(twin), "NotOnTheAllowlist", f.holder);
        await f.sale.setPhases([f.phases[0], { ...f.phases[0], start: f.phases[1]!.start, end: f.phases[1]!.end }]);
        await f.goPublic();
        await refuses(tried(f.sale, 1), "NotOnTheAllowlist", f.holder);
      });

      it("stops while it is paused", async () => {
        await f.sale.setPaused(true);
        await refuses(buyListed(0, 1), "SaleIsPaused");
        await f.sale.setPaused(false);
        await buyListed(0, 1);
      });

      it("sells nothing before the whole reserve is minted, and mints no more than that", async () => {
        await refuses(f.sale.mintReserve(f.admin, 1), "ReserveLeft", 0);
        const token = await tokenWithDeck(f, preset, 5);
        const sale = await f.deploy("DropSale", token, f.admin, f.admin, 3, [{ ...f.phases[1], start: 0 }]);
        await token.sealDeck(sale, 1, 5, true);
        await sale.mintReserve(f.admin, 2);
        await refuses(sale.buy(0, 1, 0, [], { value: 2n * PRICE }), "ReserveLeft", 1);
      });

      it("sells no more than the deck, and closes with its last token", async () => {
        await f.goPublic();
        await f.buy(f.holder, 12);
        await refuses(f.buy(f.other, 7), "DeckExhausted", 6);
        expect((await eventsOf(f.buy(f.other, 6))).map(([name]) => name)).to.include.members([
          "Closed",
          "DrawScheduled",
        ]);
        await refuses(f.buy(f.stranger, 1), "SaleIsOver");
      });

      it("lets a marketplace's adapter mint by quantity, under the same cap, pause and close", async () => {
        const mintTo = (quantity: number) => as(f.token, f.stranger).mintTo(f.holder, quantity);
        await refuses(mintTo(1), "NotTheAdapter", f.stranger);
        await refuses(f.token.mintTo(f.admin, 1), "NotTheAdapter", f.admin);
        await f.sale.setAdapter(f.stranger);
        await refuses(f.sale.dealFor(f.stranger, f.admin, 1), "NotTheAdapter", f.stranger);
        await mintTo(3);
        await returns(Promise.all([f.token.balanceOf(f.holder), f.token.totalSupply()]), [3, 5]);
        await refuses(mintTo(16), "DeckExhausted", 15);
        await f.sale.setPaused(true);
        await refuses(mintTo(1), "SaleIsPaused");
        await f.sale.setPaused(false);
        await f.travelTo(f.phases[1]!.end);
        await refuses(mintTo(1), "SaleIsOver");
      });

      it("holds a buyer who re-enters to the limit", async () => {
        await f.goPublic();
        await f.party.plan(f.sale, call("buy", PUBLIC, 1, 0, []), { value: 2n * PRICE });
        const buying = f.party.call(f.sale, call("buy", PUBLIC, 12, 0, []), { value: 24n * PRICE });
        expect(await reentry(buying)).to.deep.equal(["WalletLimitReached", 0n]);
        await returns(f.token.balanceOf(f.party), 12);
      });
    });

    describe("its phases", () => {
      it("can change until they end, but keep their place and start once they have begun", async () => {
        const [friends, open] = f.phases as [(typeof f.phases)[0], (typeof f.phases)[0]];
        await refuses(f.sale.setPhases([{ ...friends, start: friends.start + 1 }, open]), "PhaseIsPast", 0);
        await f.sale.setPhases([{ ...friends, price: 1n }]);
        await refuses(buyListed(0, 1), "WrongPayment", 1);
        await f.sale.setPhases([friends, open]);
        await f.goPublic();
        await refuses(f.sale.setPhases([{ ...friends, end: friends.end - 1 }, open]), "PhaseIsPast", 0);
        await refuses(f.sale.setPhases([friends]), "PhaseIsPast", 1);
        await f.travelTo(open.end);
        await refuses(f.sale.setPhases([...f.phases, { ...open, start: open.end, end: open.end + DAY }]), "SaleIsOver");
      });

      it("cannot put the end off for ever", async () => {
        const until = (days: number) =>
          f.sale.setPhases([f.phases[0], { ...f.phases[1], end: f.phases[1]!.end + days * DAY }]);
        await refuses(until(91), "InvalidPhase", 1);
        await until(90);
      });

      it("sell nothing once they are removed", async () => {
        await f.sale.setPhases([{ ...f.phases[0], end: f.phases[1]!.end }]);
        await f.goPublic();
        await refuses(f.buy(f.holder, 1), "PhaseIsNotOpen", PUBLIC);
        expect(await f.sale.phases()).to.have.length(1);
      });

      it("are in order, allow a token, and are either public or listed", async () => {
        const { start, allowlist } = { ...f.phases[1]!, allowlist: f.phases[0]!.allowlist };
        for (const fault of [
          { start: start - 1 },
          { end: start },
          { perWallet: 0 },
          { isPublic: false },
          { allowlist },
        ])
          await refuses(f.sale.setPhases([f.phases[0], { ...f.phases[1], ...fault }]), "InvalidPhase", 1);
        await refuses(f.sale.setPhases([]), "InvalidPhase", 0);
      });
    });

    describe("its takings", () => {
      it("go to the payee whoever asks, also a contract that takes gas and re-enters", async () => {
        await buyListed(1, 5);
        await f.sale.setPayee(f.party);
        await f.party.plan(f.sale, call("withdraw"));
        expect(await reentry(as(f.sale, f.stranger).withdraw())).to.equal("0x");
        const balances = [f.party, f.sale].map((account) => f.ethers.provider.getBalance(account));
        await returns(Promise.all([...balances, f.sale.withdrawn()]), [5n * PRICE, 0, 5n * PRICE]);
      });

      it("stay, and the sale goes on, if the payee refuses them", async () => {
        await f.sale.setPayee(f.token);
        await buyListed(0, 1);
        await refuses(f.sale.withdraw(), "FailedCall");
        for (const payee of [ZeroAddress, f.sale]) await refuses(f.sale.setPayee(payee), "InvalidPayee");
        await f.sale.setPayee(f.operator);
        await emits(f.sale.withdraw(), ["Withdrawn", f.operator, PRICE]);
      });
    });

    it("is run by its owner alone, but anyone closes it after its last phase", async () => {
      const sale = as(f.sale, f.stranger);
      const calls = [
        ["setPhases", f.phases],
        ["setPaused", true],
        ["setPayee", f.stranger],
        ["setAdapter", f.stranger],
        ["mintReserve", f.stranger, 1],
        ["close"],
      ] as const;
      for (const [name, ...args] of calls) await refuses(sale[name](...args), "OwnableUnauthorizedAccount", f.stranger);
      await f.sale.setPaused(true);
      await f.travelTo(f.phases[1]!.end);
      await sale.close();
    });

    it("keeps an owner until it is closed and paid out, and notes what tokens were shown with at the close", async () => {
      await buyListed(0, 1);
      await refuses(f.sale.renounceOwnership(), "OwnerIsStillNeeded");
      await f.sale.close();
      await refuses(f.sale.renounceOwnership(), "OwnerIsStillNeeded");
      await f.sale.withdraw();
      await f.sale.renounceOwnership();
      await returns(f.sale.presentationAtClose(), keccak256(new Uint8Array(64)));
    });

    describe("its deck", () => {
      it("takes one seed from its dealer, which is not zero, and deals nothing after it", async () => {
        const token = await tokenWithDeck(f, preset, 3);
        await token.sealDeck(f.party, 1, 3, true);
        const asDealer = (name: string, ...args: unknown[]) =>
          f.party.call(token, token.interface.encodeFunctionData(name, args));
        await refuses(asDealer("revealDeck", 0), "InvalidReveal");
        await asDealer("revealDeck", 1);
        await refuses(asDealer("revealDeck", 2), "InvalidReveal");
        await refuses(asDealer("deal", f.holder.address, 1), "DeckExhausted", 0);
      });

      it("takes no page that could vanish and come back as another", async () => {
        const token = await tokenWithDeck(f, preset, 1);
        const [page] = await token.deckPageFor(0, 1);
        await f.provider.send("hardhat_setCode", [f.other.address, await f.ethers.provider.getCode(page)]);
        await refuses(token.attachDeck(0, 2, 2, [f.other], f.admin), "InvalidDeckPage", 0, 2);
      });

      it("cannot be closed before it is sealed, and takes no load afterwards in a group outside it", async () => {
        const token = await tokenWithDeck(f, preset, 5);
        await token.defineTraits([{ ...numberSpec(word(1)), changeLimit: 0 }]);
        const sale = await f.deploy("DropSale", token, f.admin, f.admin, 1, f.phases);
        await refuses(sale.close(), "DeckIsNotOurs");
        await token.sealDeck(sale, 1, 5, false);
        await sale.mintReserve(f.admin, 1);
        const load = { group: 1, firstId: 1, lastId: 1, words: [0], wideValues: [] };
        await refuses(token.loadTraits([load]), "TraitsAlreadyLoaded", 1, 1);
      });

      it("is whole before it is sealed, and sealed before any mint", async () => {
        const token = await tokenWithDeck(f, preset, 5, 4);
        await refuses(token.sealDeck(f.sale, 1, 5, true), "DeckIsNotWhole", 0, 5);
        await refuses(token.sealDeck(f.admin, 1, 4, true), "DeckCannotBeSealed");
        await token.mintWithTraits(f.admin, 1, 1, [], []);
        await refuses(token.sealDeck(f.sale, 1, 4, true), "DeckCannotBeSealed");
      });

      it("takes no page and no other dealer after the first sale", async () => {
        const [page] = await f.token.deckPageFor(0, 1);
        await refuses(f.token.attachDeck(0, 21, 40, [page], f.admin), "DeckIsSealed");
        await refuses(f.token.sealDeck(f.party, 1, 20, false), "DeckCannotBeSealed");
      });

      it("lets no role mint beside the dealer, before the reveal or after it", async () => {
        const lots = [{ to: f.admin, firstId: 3, lastId: 3, amount: 1 }];
        const mints = [
          () => f.token.mintLots(lots, []),
          () => f.token.mintWithTraits(f.admin, 3, 1, [ROW], [word(1)]),
          ...(preset.endsWith("A")
            ? []
            : [() => f.token.mint(f.admin, 99), () => f.token.mintFor(f.admin, 1, toUtf8Bytes("{3}:{}"))]),
        ];
        expect(await f.token.hasRole(ROLES.minter, f.admin)).to.equal(true);
        for (const mint of mints) await refuses(mint(), "DeckIsSealed");
        await refuses(f.token.deal(f.admin, 1), "NotTheDealer", f.admin);
        await refuses(f.token.revealDeck(1), "NotTheDealer", f.admin);
        await closeAndDraw();
        for (const mint of mints) await refuses(mint(), "DeckIsSealed");
      });
    });

    describe("before the draw", () => {
      it("shows a buyer who looks in the receiver's hook nothing to revert on", async () => {
        await f.goPublic();
        await f.party.plan(f.token, f.token.interface.encodeFunctionData("getTraitValue", [3, ROW]));
        expect(await reentry(f.party.call(f.sale, call("buy", PUBLIC, 1, 0, []), { value: 2n * PRICE }))).to.equal(
          ZeroHash,
        );
        await returns(f.token.rowOfToken(3), [false, 0]);
      });

      it("takes no write, load or freeze", async () => {
        const load = { group: 0, firstId: 1, lastId: 1, words: [0], wideValues: [] };
        await refuses(f.token.setTrait(1, LEVEL, word(2)), "DeckNotRevealed");
        await refuses(f.token.setTraitRangeUniform(ROW, 1, 2, word(2)), "DeckNotRevealed");
        await refuses(f.token.loadTraits([load]), "DeckNotRevealed");
        await refuses(f.token.freezeTrait(ROW), "DeckNotRevealed");
      });
    });

    describe("its draw", () => {
      it("gives each token another row of the whole deck, and announces them by the range", async () => {
        await buyListed(1, 5);
        const events = await eventsOf(closeAndDraw());
        const { seed } = await f.token.deckState();
        expect(events).to.deep.equal([
          ["DeckRevealed", seed],
          ...[ROW, LEVEL].map((key) => ["TraitUpdatedRange", key, 1n, 7n]),
          ["BatchMetadataUpdate", 1n, 7n],
        ]);
        const rowOf = rowsBy({ firstId: 1n, size: f.size, seed });
        for (let id = 1n; id <= 7n; id++) {
          await returns(f.token.getTraitValues(id, [ROW, LEVEL]), [word(rowOf(id)!), word(1)]);
          await returns(f.token.rowOfToken(id), [true, rowOf(id)]);
        }
        await f.token.setTrait(1, LEVEL, word(2));
        await returns(f.token.getTraitValues(1, [ROW, LEVEL]), [word(rowOf(1n)!), word(2)]);
        await refuses(f.token.setTrait(1, ROW, word(99)), "NoChangesLeft", 1, ROW);
      });

      it("comes after one close, and after its block, once", async () => {
        await refuses(f.sale.draw("0x"), "NoDrawDue");
        await f.sale.close();
        const block = await f.sale.drawBlock();
        await refuses(f.sale.close(), "SaleIsOver");
        await refuses(buyListed(0, 1), "SaleIsOver");
        await refuses(f.sale.setPhases(f.phases), "SaleIsOver");
        await mine(f, Number(block) - (await f.ethers.provider.getBlockNumber()) - 1);
        await refuses(f.sale.draw("0x"), "DrawIsNotReady", block);
        await f.sale.draw("0x");
        for (const again of [() => f.sale.draw("0x"), () => f.sale.redraw()]) await refuses(again(), "NoDrawDue");
      });

      it("gives the same seed whoever draws, and whenever", async () => {
        await f.sale.close();
        await mine(f, DELAY);
        const seeds = new Set();
        for (const [caller, wait] of [
          [f.admin, 0],
          [f.stranger, 7],
          [f.holder, 200],
        ] as const) {
          const snapshot = await f.provider.request({ method: "evm_snapshot" });
          await mine(f, wait);
          await refuses(f.sale.redraw(), "DrawBlockInReach", await f.sale.drawBlock());
          await as(f.sale, caller).draw(word(wait));
          seeds.add((await f.token.deckState()).seed);
          await f.provider.request({ method: "evm_revert", params: [snapshot] });
        }
        expect(seeds.size).to.equal(1);
      });

      it("is made anew, in public and counted, once its block is out of reach", async () => {
        await f.sale.close();
        await skip(f, 9000);
        await refuses(f.sale.draw("0x"), "DrawBlockOutOfReach", await f.sale.drawBlock());
        const block = (await f.ethers.provider.getBlockNumber()) + DELAY;
        await emits(as(f.sale, f.stranger).redraw(), ["DrawScheduled", block, 1]);
        await mine(f, DELAY);
        await f.sale.draw("0x");
        await returns(f.sale.redraws(), 1);
      });
    });

    it("with no shuffle, shows and announces each id's own row at once, and has no draw", async () => {
      const { token, sale, goPublic, buy } = await openDrop(f, preset, { isShuffled: false });
      await goPublic();
      expect(await eventsOf(buy(f.holder, 2))).to.deep.include(["TraitUpdatedRange", ROW, 3n, 4n]);
      await returns(token.getTraitValue(4, ROW), word(4));
      await emits(sale.close(), ["Closed"]);
      await refuses(sale.draw("0x"), "NoDrawDue");
    });
  });
}

import { expect } from "chai";
import { hexlify, toUtf8Bytes } from "ethers";
import { ROLES } from "../../../src/chain/roles.js";
import { encodeMintingBlob } from "../../../src/traits/blueprint.js";
import { refuses, word } from "../../support/evm.js";
import { fromHook, KEY, NEXT, type Preset } from "../../support/preset.js";

export function shouldWithstandReceivers(p: Preset): void {
  const FIRST = { Level: word(5), Class: word(3) };
  const firstLoads = (id: bigint) => p.packs(id, [FIRST]);
  const mints: Record<string, () => ReturnType<Preset["mint"]>> = {
    mintWithTraits: () => p.mint(p.receiver, NEXT, FIRST),
    mintLots: () => p.token.mintLots([[p.receiver, NEXT, NEXT + 1n, 1]], firstLoads(NEXT)),
    ...(p.standard !== "erc721a" && {
      mintFor: () => p.token.mintFor(p.receiver, 1, encodeMintingBlob(NEXT, "5,Mage,,")),
    }),
  };
  const burnCall = (id: bigint): [string, ...unknown[]] =>
    p.standard === "erc1155" ? ["burn", p.receiver.target, id, 1] : ["burn", id];
  const declined = p.standard === "erc1155" ? "ERC1155InvalidReceiver" : "ERC721InvalidReceiver";

  describe("a receiver that re-enters", () => {
    for (const [name, send] of Object.entries(mints)) {
      it(`finds a finished token in ${name}, and has a holder's rights and no more`, async () => {
        const self = p.receiver.target;
        const outcomes = await fromHook(
          p,
          [
            ["getTraitValues", NEXT, [KEY.Level, KEY.Class]],
            ["setTrait", NEXT, KEY.Level, word(99)],
            ["loadTraits", [p.pack(NEXT, [{ Score: word(1000) }])]],
            ["mintWithTraits", self, NEXT + 2n, 1, [], []],
            ["setTrait", NEXT, KEY.Nick, word("Al")],
          ],
          send,
        );
        expect(outcomes).to.deep.equal([
          [[word(5), word(3)]],
          ["TraitWriteDenied", self, KEY.Level],
          ["AccessControlUnauthorizedAccount", self, ROLES.writer],
          ["AccessControlUnauthorizedAccount", self, ROLES.minter],
          [],
        ]);
        expect(await p.wordsOf(NEXT)).to.deep.equal({ ...FIRST, Nick: word("Al") });
      });

      it(`cannot pass a change off as a first value in ${name}, even with every role`, async () => {
        for (const role of [ROLES.minter, ROLES.writer]) await p.token.grantRole(role, p.receiver);
        const outcomes = await fromHook(
          p,
          [
            ["setTrait", NEXT, KEY.Class, word(1)],
            ["loadTraits", [p.pack(NEXT, [{ Class: word(1) }])]],
            ["mintWithTraits", p.receiver.target, NEXT, 1, [KEY.Class], [word(1)]],
          ],
          send,
        );
        const taken = p.standard === "erc721a" ? "NotTheNextId" : "TokenAlreadyMinted";
        expect(outcomes.map(([error]) => error)).to.deep.equal(["NoChangesLeft", "TraitsAlreadyLoaded", taken]);
      });

      it(`leaves no traits behind when it burns the token in ${name}`, async () => {
        expect(await fromHook(p, [burnCall(NEXT)], send)).to.deep.equal([[]]);
        expect(await p.wordsOf(NEXT)).to.deep.equal({});
        await refuses(p.token.setTrait(NEXT, KEY.Level, word(1)), "TokenDoesNotExist", NEXT);
      });

      it(`undoes ${name} by declining`, async () => {
        await p.receiver.refuse();
        await refuses(send(), declined, p.receiver);
      });
    }

    it("finds the later lots of the same call finished too", async () => {
      const lots = [[p.receiver, 9, 9, 1], [p.other, 10, 10, 1]]; // prettier-ignore
      const send = () => p.token.mintLots(lots, firstLoads(10n));
      expect(await fromHook(p, [["getTraitValue", 10, KEY.Class]], send)).to.deep.equal([[word(3)]]);
    });

    it("cannot change a frozen token that it is sent, nor free its id by a burn", async () => {
      await p.token.freezeTokens([1]);
      await p.token.grantRole(ROLES.minter, p.receiver);
      const outcomes = await fromHook(
        p,
        [["setTrait", 1, KEY.Nick, word("Al")], burnCall(1n), ["mintWithTraits", p.other.address, 1, 1, [], []]],
        () => p.transfer(1n, p.holder, p.receiver),
      );
      const retired = p.standard === "erc721a" ? "NotTheNextId" : "TokenRetired";
      expect(outcomes.map(([error]) => error)).to.deep.equal(["TokenIsFrozen", undefined, retired]);
    });

    if (p.standard === "erc721a") return;

    it("finds the blueprint in place, and cannot replace it even as a minter", async () => {
      await p.token.grantRole(ROLES.minter, p.receiver);
      const another: [string, ...unknown[]] = ["mintFor", p.other.address, 1, encodeMintingBlob(NEXT, "99,Mage,,")];
      expect(await fromHook(p, [["blueprints", NEXT], another, burnCall(NEXT), another], mints.mintFor)).to.deep.equal([
        [hexlify(toUtf8Bytes("5,Mage,,"))],
        ["TokenAlreadyMinted", NEXT],
        [],
        ["TokenRetired", NEXT],
      ]);
    });

    if (p.standard !== "erc1155") return;

    it("gets the next number for a series that it mints in the middle of another", async () => {
      await p.token.grantRole(ROLES.minter, p.receiver);
      const send = () => p.token.mintCollection(p.receiver, 2);
      expect(await fromHook(p, [["mintCollection", p.other.address, 2]], send)).to.deep.equal([[1n]]);
    });
  });
}

import { expect } from "chai";
import { buildDataTree } from "../../../src/chain/token-data.js";
import { as, emits, eventsOf, refuses, returns, UNSET, word } from "../../support/evm.js";
import { MISSING, NEXT, type Preset } from "../../support/preset.js";

const ONES = `0x${"01".repeat(32)}`;

export function shouldBehaveLikeERC1948(p: Preset): void {
  const write = (id: bigint | number, data: string, by = p.holder) => as(p.token, by).writeData(id, data);

  describe("ERC-1948", () => {
    it("passes the standard's case: token 100 reads zero, is written, and reads that back", async () => {
      await p.token.mintLots([[p.holder, p.standard === "erc721a" ? NEXT : 100, 100, 1]], []);
      await returns(p.token.readData(100), UNSET);
      await emits(write(100, ONES), ["DataUpdated", 100, UNSET, ONES]);
      await returns(Promise.all([p.token.readData(100), p.token.readData(1)]), [ONES, UNSET]);
    });

    it("emits for a write that changes nothing", async () => {
      await write(1, ONES);
      await emits(write(1, ONES), ["DataUpdated", 1, ONES, ONES]);
    });

    it("refuses a missing token", async () => {
      await refuses(p.token.readData(MISSING), "TokenDoesNotExist", MISSING);
      await refuses(write(MISSING, ONES), "TokenDoesNotExist", MISSING);
      await refuses(p.token.verifyData(MISSING, ONES, ONES, []), "TokenDoesNotExist", MISSING);
    });

    it("keeps the word in a transfer, and moves the right to write it", async () => {
      await write(1, ONES);
      await p.transfer(1n, p.holder, p.other);
      await refuses(write(1, word(2)), "NotTheHolder", p.holder, 1);
      await emits(write(1, word(2), p.other), ["DataUpdated", 1, ONES, word(2)]);
    });

    it("is no part of the JSON, so a freeze does not stop it", async () => {
      const before = await p.token.tokenURI(1);
      await p.token.freezeTokens([1]);
      await p.token.freezeMetadata();
      await write(1, ONES);
      await returns(p.token.tokenURI(1), before);
    });

    it("clears the word in a burn, and says so", async () => {
      await write(1, ONES);
      expect(await eventsOf(p.burn(1n))).to.deep.include(["DataUpdated", 1n, ONES, UNSET]);
    });

    it("verifies a key's value against the word as a Merkle root", async () => {
      const tree = buildDataTree(Object.entries({ homeland: "Avalon", sword: "Excalibur", horse: "Llamrei" }));
      await returns(p.token.verifyData(1, ...tree.prove("sword")), false);
      await write(1, tree.root);
      await returns(p.token.verifyData(1, ...tree.prove("sword")), true);
    });
  });
}

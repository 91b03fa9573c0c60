import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "chai";
import { parseEther, toQuantity, Wallet } from "ethers";
import { openCollection } from "../../src/chain/client/index.js";
import { journalPath } from "../../src/chain/deployment-record.js";
import { saleAbi } from "../../src/chain/drop/sale-abi.js";
import { rowsBy } from "../../src/traits/shuffle.js";
import { DAY, dropsOnNode, EGGS } from "../../test/support/drop.js";

describe("a drop's sale", () => {
  const rig = dropsOnNode();
  const open = (index: number) => openCollection(rig.dir, rig.node.wallet(index));
  const launched = async (parts = {}, flags = {}) => (await rig.create(parts), rig.run("launch", flags));

  for (const [standard, clone] of [
    ["erc721", false],
    ["erc721a", false],
    ["erc721a", true],
  ] as const) {
    it(`sells, reveals and pays out on ${standard}${clone ? " as a clone" : ""}`, async () => {
      const payee = Wallet.createRandom().address;
      const { address, minted } = await launched({ config: { standard }, drop: { payee } }, { clone });
      expect(minted).to.equal(2);
      await rig.run("drop buy 2", {}, 1);
      expect((await (await open(2)).buy(3)).ids).to.deep.equal([5n, 6n, 7n]);
      await rig.toDay(1);
      await (await open(3)).buy(3);
      expect(await rig.json(3)).to.deep.include({ name: "Eggs #3", attributes: [] });
      expect(await rig.run("drop")).to.include({ address, sold: 8, revealed: false, stockSale: true, phase: "Public" });

      await rig.toDay(2);
      const { seed } = await rig.run("reveal", {}, 3);
      const rowOf = rowsBy({ firstId: 1n, size: EGGS, seed: BigInt(seed) });
      const rows = new Set();
      for (let id = 1; id <= 10; id++) {
        const [{ name, image, attributes }, row] = [await rig.json(id), Number(rowOf(BigInt(id)))];
        expect([name, image]).to.deep.equal([`Egg #${id}`, `https://eggs.test/${row}.png`]);
        expect(attributes.map(({ value }: never) => value)).to.deep.equal([row, row % 2 === 1 ? "Plain" : "Spotted"]);
        rows.add(row);
      }
      expect(rows.size).to.equal(10);
      await rig.run("drop withdraw", {}, 3);
      expect(await rig.node.provider.getBalance(payee)).to.equal(parseEther("0.11"));
      for (const again of ["drop withdraw", "drop close", "reveal", "launch"])
        expect((await rig.run(again)).transactions, again).to.equal(0);
    });
  }

  it("says what an account may buy, or why not", async () => {
    await launched();
    const check = (index: number) => rig.run(`drop check ${rig.account(index)}`);
    expect(await check(2)).to.include({ quantity: 3, price: String(parseEther("0.01")), phase: "Friends" });
    expect((await check(3)).reason).to.match(/not on the allowlist of "Friends". Anyone may buy from/);
    expect(await rig.refusal("drop buy 3", {}, 1)).to.include("may buy only 2 more tokens");
    expect(await rig.run("drop buy 2", { dryRun: true }, 1)).to.include({ transactions: 1, sold: 0 });
    await expect((await open(1)).buy(1, { maxPrice: 1n })).to.be.rejectedWith("above maxPrice");
    await rig.run("drop buy 2", {}, 1);
    expect((await (await open(1)).checkDrop()).reason).to.include("has bought its limit of 2 tokens");

    expect(await rig.refusal("drop pause", {}, 1)).to.include("only the sale's owner");
    await rig.run("drop pause");
    expect((await check(2)).reason).to.equal("the sale is paused");
    await rig.run("drop resume");
    await rig.rewrite({}, rig.account(2));
    expect((await check(2)).reason).to.include("is not the one on chain");

    // No block tells that the public phase has begun.
    await rig.node.rpc("evm_increaseTime", DAY);
    expect(await rig.run("drop buy 5", {}, 3)).to.include({ sold: 7 });
  });

  it("finishes an interrupted purchase, and does not repeat it", async () => {
    await launched();
    await rig.toDay(1);
    const [{ sale: to }, buyer] = [await rig.state(), rig.node.wallet(4)];
    const call = { to, data: saleAbi.encodeFunctionData("buy", [1, 2, 0, []]), value: parseEther("0.04") };
    const request = await buyer.populateTransaction(call);
    const transactions = [{ nonce: request.nonce, hashes: [], raw: await buyer.signTransaction(request) }];
    const path = journalPath(rig.dir, 31337);
    const journal = { ...JSON.parse(readFileSync(path, "utf8")), account: buyer.address, transactions };
    writeFileSync(path, JSON.stringify(journal));
    expect(await rig.run("drop buy 2", {}, 4)).to.include({ sold: 2, transactions: 0 });
    expect(await rig.run("drop buy 2", {}, 4)).to.include({ sold: 4 });
  });

  it("holds writes and freezes until the reveal, and counts a redraw", async () => {
    await launched();
    const setting = { ids: "1", values: ["Motto=Hi"] };
    expect(await rig.refusal("reveal")).to.include("the sale runs until");
    expect(await rig.refusal("set", setting)).to.include("not revealed");
    expect(await rig.refusal("freeze", { all: true, yes: true })).to.include("not revealed");
    expect((await rig.run("show", { id: "1" })).stderr).to.include("placeholder");
    expect(JSON.stringify((await rig.run("drop")).powers)).to.include("pause the sale");

    expect((await rig.attempt("drop close")).stdout).to.match(/at once.* in reach for [\d,]+ blocks/);
    expect(await rig.run("reveal", { dryRun: true })).to.include({ step: "wait", revealed: false });
    await rig.node.rpc("hardhat_mine", toQuantity(9000));
    expect((await rig.run("reveal")).stderr).to.include("another is chosen");
    expect((await rig.run("drop")).shownAnew).to.equal(false);
    await rig.rewrite({ config: { description: "Hatched" } });
    await rig.run("launch");
    expect((await rig.run("drop")).shownAnew).to.equal(true);
    await rig.run("set", setting);
    expect((await rig.run("freeze", { all: true, yes: true })).warnings.join()).to.not.match(/launch|minted/);
    const { redraws, revealed, powers } = await rig.run("drop");
    expect({ redraws, revealed }).to.deep.equal({ redraws: 1, revealed: true });
    expect(powers).to.deep.equal([{ power: "change the royalty", accounts: [rig.account(0)] }]);
    expect((await rig.run("launch")).transactions).to.equal(0);
  });

  it("shows rows at once without a shuffle, and refuses a freeze that would stop the sale", async () => {
    await launched({ drop: { reveal: "none" } });
    await rig.run("drop buy 1", {}, 1);
    expect((await rig.json(3)).attributes[0].value).to.equal(3);
    expect(await rig.refusal("freeze", { trait: "Shell", yes: true })).to.include("would stop the sale");
    await rig.run("freeze", { trait: "Motto", yes: true });
    expect(await rig.run("drop buy 1", {}, 1)).to.include({ sold: 2 });
  });

  it("shows what hosted JSON should hold, before and after the reveal", async () => {
    await launched({ config: { metadata: { mode: "hosted", uri: "https://eggs.test/{id}" } }, drop: { reserve: 6 } });
    expect(await rig.run("show", { id: "1" })).to.deep.include({ name: "Eggs #1", attributes: [] });
    expect(await rig.refusal("show", { id: "7" })).to.include("has not been sold");
    await rig.run("drop close");
    await rig.run("reveal");
    for (const id of ["1", "2", "3", "4", "5", "6"]) {
      const { rowId } = await (await rig.token()).rowOfToken(id);
      expect(await rig.run("show", { id })).to.include({ name: `Egg #${id}`, image: `https://eggs.test/${rowId}.png` });
    }
  });

  it("tells a sale whose code is another", async () => {
    await launched();
    const { sale } = await rig.state();
    const code = await rig.node.provider.getCode(sale);
    // The last byte before the compiler's metadata is never run.
    const at = code.length - 4 - 2 * parseInt(code.slice(-4), 16) - 2;
    await rig.node.rpc("hardhat_setCode", sale, `${code.slice(0, at)}00${code.slice(at + 2)}`);
    expect((await rig.run("drop")).stockSale).to.equal(false);
  });

  it("changes hands with the collection", async () => {
    await launched();
    await rig.run(`roles handover ${rig.account(1)}`);
    await rig.run("roles accept", {}, 1);
    expect((await rig.state()).owner).to.equal(rig.account(1));
  });
});

describe("a drop on Sepolia's chain id", () => {
  const rig = dropsOnNode({ chainId: 11155111 });

  it("waits for the chosen block, and passes its header", async () => {
    await rig.create();
    await rig.run("launch");
    await rig.run("drop close");
    for (let block = 0; block < 129; block++) await rig.node.rpc("evm_mine");
    await rig.node.rpc("evm_setIntervalMining", 1000);
    await rig.run("reveal", { confirmations: "1" });
    expect(await rig.state()).to.include({ source: "randao", revealed: true, redraws: 0 });
  });
});

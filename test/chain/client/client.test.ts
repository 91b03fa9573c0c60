import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import { BrowserProvider, FallbackProvider, id as keyOf, JsonRpcProvider, toBeHex } from "ethers";
import { openCollection } from "../../../src/chain/client/index.js";
import { ROLES } from "../../../src/chain/roles.js";
import { failureOf, HOLDER } from "../../support/formats.js";
import { GAME_TRAITS, launchedOnNode } from "../../support/operating.js";
import { GWEI, until } from "../../support/sender-rig.js";
import { deployMock } from "../../support/mocks.js";

const KNIGHT = { Class: "Knight", Element: "Fire", Level: 1 };

describe("the typed client", () => {
  const rig = launchedOnNode();
  const open = (account = 0, options = {}) => openCollection(rig.dir, rig.node.wallet(account), options);
  const pooled = (count: number) =>
    until(async () => (await rig.node.rpc<unknown[]>("eth_pendingTransactions")).length === count);

  it("reads back every type without loss, a real zero as zero and an unset trait not at all", async () => {
    const heroes = await open();
    expect(await heroes.traits(1)).to.deep.equal(KNIGHT);
    const values = { Luck: -0.07, Weapon: "Bow", Awake: false, Gold: 2n ** 200n, Stake: "1.000000000000000001" };
    await heroes.set(1n, { ...values, Born: new Date("2026-01-02T00:00:00Z"), Motto: "95", Level: undefined });
    expect(await heroes.traits(1n)).to.deep.equal({ ...KNIGHT, ...values, Born: 1767312000, Motto: "95" });
    await heroes.set(2n, { Luck: 0, Gold: 5, Weapon: "Bow" });
    await heroes.set(2n, { Weapon: null });
    expect(await heroes.traits(2n)).to.deep.equal({ ...KNIGHT, Luck: 0, Gold: 5n });
  });

  it("reads and writes many tokens, leaving out ids that do not exist and values that are right", async () => {
    const heroes = await open();
    const changes = [1, 2, 3, 4].map((id) => [id, { Level: id }] as const);
    expect(await heroes.setMany(changes)).to.have.length(1);
    expect(await heroes.setMany(changes)).to.have.length(0);
    const read = await heroes.traitsOf({ firstId: 0n, lastId: 8n });
    expect([...read].map(([id, { Level }]) => `${id}:${Level}`).join(" ")).to.equal("1:1 2:2 3:3 4:4 5:1 6:1");
  });

  it("adjusts, compares and sets, counts changes and mints", async () => {
    const heroes = await open();
    expect((await heroes.adjust(1, "Luck", -1.25)).value).to.equal(-1.25);
    expect((await heroes.adjust(1, "Luck", "0.5")).value).to.equal(-0.75);
    expect(await heroes.compareAndSet(1, "Element", "Water", "Water")).to.equal(null);
    expect((await heroes.compareAndSet(1, "Element", "Fire", "Water"))?.status).to.equal(1);
    expect((await heroes.compareAndSet(1, "Weapon", undefined, "Bow"))?.status).to.equal(1);
    const left = await Promise.all(["Class", "Element", "Level"].map((name) => heroes.changesLeft(1, name)));
    expect(left).to.deep.equal([0, 1, Infinity]);
    await heroes.mint(HOLDER, 7n, { Class: "Ranger", Level: 3 });
    await (await open(1)).set(7, { Motto: "Mine" });
    expect(await heroes.traits(7)).to.deep.equal({ Class: "Ranger", Level: 3, Motto: "Mine" });
  });

  it("says in the user's words what is refused, and sends nothing", async () => {
    const [heroes, block] = [await open(), await rig.node.provider.getBlockNumber()];
    const refusals: [Promise<unknown>, string][] = [
      [heroes.set(1, { Level: 300 }), "token 1: Level 300 is above its maximum of 99."],
      [heroes.set(1, { Levle: 3 }), 'there is no trait "Levle"'],
      [heroes.set(1, { Class: "Ranger" }), "Class is fixed at the mint for token 1."],
      [heroes.set(1, {}), "no value was given"],
      [heroes.set(2 ** 53, { Level: 2 }), "Give a bigint"],
      [heroes.traits(9), "token 9 does not exist."],
      [heroes.adjust(1, "Level", -1), "Level is 1, and adding -1 would take it below its minimum of 1"],
      [heroes.adjust(1, "Class", 1), "Class is not a number"],
      [heroes.mint(HOLDER, 1, {}), "token 1 exists already"],
      [heroes.setMany([1, 9].map((id) => [id, { Level: 2 }])), "token 9: there is no such token on chain."],
      [open(1).then((other) => other.set(1, { Level: 2 })), `${HOLDER} may not write Level`],
      [openCollection(rig.dir, rig.node.provider).then((read) => read.set(1, { Level: 2 })), "with a signer"],
      [openCollection(HOLDER, rig.node.provider), `there is no contract at ${HOLDER}`],
    ];
    const messages = await Promise.all(refusals.map(([work]) => failureOf(work)));
    refusals.forEach(([, words], index) => expect(messages[index]).to.include(words));
    expect(await rig.node.provider.getBlockNumber()).to.equal(block);
  });

  const PROVIDERS = {
    JsonRpcProvider: () => new JsonRpcProvider(rig.node.url, 31337, { staticNetwork: true, batchStallTime: 0 }),
    FallbackProvider: () => new FallbackProvider([PROVIDERS.JsonRpcProvider()]),
    BrowserProvider: () =>
      new BrowserProvider({ request: ({ method, params }) => rig.node.provider.send(method, params!) }),
  };
  for (const [name, create] of Object.entries(PROVIDERS)) {
    it(`loses no concurrent write of two clients through ethers' ${name}, and reads what it wrote`, async () => {
      const provider = create();
      const signer = () =>
        "getSigner" in provider && name === "BrowserProvider" ? provider.getSigner() : rig.node.wallet(0, provider);
      const clients = [await openCollection(rig.dir, await signer()), await openCollection(rig.dir, await signer())];
      const writes = [0, 1, 0, 1].map((index) => clients[index]!.adjust(1, "Level", 1));
      const refused = failureOf(clients[0]!.adjust(1, "Level", 99));
      expect((await Promise.all(writes)).map(({ value }) => value)).to.deep.equal([2, 3, 4, 5]);
      expect(await refused).to.include("adding 99 would take it above its maximum of 99");
      expect((await clients[0]!.traits(1)).Level).to.equal(5);
      await clients[0]!.set(1, { Level: 9 });
      expect((await clients[0]!.traits(1)).Level).to.equal(9);
      provider.destroy();
    });
  }

  it("puts concurrent writes in one block, and tells which of them lost a race there", async () => {
    const heroes = await open(0, { timeoutMs: 20_000 });
    await rig.contract.grantRole(ROLES.writer, HOLDER);
    await rig.node.rpc("evm_setAutomine", false);
    const writes = [heroes.compareAndSet(1, "Level", 1, 5), heroes.set(2, { Level: 6 }), heroes.set(3, { Level: 7 })];
    await pooled(3);
    const tip = { maxPriorityFeePerGas: 100n * GWEI, maxFeePerGas: 200n * GWEI };
    await rig.contract.connect(rig.node.wallet(1)).setTrait(1, keyOf("Level"), toBeHex(9, 32), tip);
    await rig.node.rpc("evm_mine");
    expect((await Promise.all(writes)).map((receipt) => receipt && receipt.status)).to.deep.equal([null, 1, 1]);
    expect([await rig.word(1, "Level"), await rig.word(3, "Level")]).to.deep.equal([9n, 7n]);
  });

  it("gives up waiting with the hash, and then fills the nonce that the pool lost", async () => {
    await rig.node.rpc("evm_setAutomine", false);
    const message = await failureOf((await open(0, { timeoutMs: 30 })).set(1, { Level: 2 }));
    expect(await rig.node.rpc("hardhat_dropTransaction", /0x\w{64}/.exec(message)![0])).to.equal(true);
    await rig.node.rpc("evm_setAutomine", true);
    await (await open()).set(1, { Level: 3 });
    expect(await rig.word(1, "Level")).to.equal(3n);
  });

  it("waits for the confirmations that it is asked for", async () => {
    const writing = (await open(0, { confirmations: 2 })).set(1, { Level: 2 });
    await until(async () => (await rig.word(1, "Level")) === 2n);
    expect(await Promise.race([writing, sleep(80, "waiting")])).to.equal("waiting");
    await rig.node.rpc("evm_mine");
    expect((await writing).status).to.equal(1);
  });

  it("follows changes by trait name, and learns a label that a later launch added", async () => {
    const [heroes, reader] = [await open(), await openCollection(rig.address, rig.node.provider)];
    const fromBlock = (await rig.node.provider.getBlockNumber()) + 1;
    await heroes.set(1, { Luck: 1.5 });
    await heroes.set(1, { Weapon: null });
    await heroes.setMany([2, 4].map((id) => [id, { Level: id }]));
    rig.edit("traits.json", (text) => text.replace('"Bow"', `"Bow", "${toBeHex(3, 32)}": "Axe"`));
    await rig.run("launch");
    await rig.run("set", { ids: "3", values: ["Weapon=Axe"] });

    const { value: page } = await heroes.follow({ fromBlock }).next();
    const written = page.events.filter(({ type }) => type === "trait");
    expect(written.map(({ trait, tokens, value }) => [trait, tokens.ids, value])).to.deep.equal([
      ["Luck", [1n], 1.5],
      ["Weapon", [1n], null],
      ["Level", [2n, 4n], undefined],
      ["Weapon", [3n], "Axe"],
    ]);
    expect((await reader.traits(3)).Weapon).to.equal("Axe");
  });

  it("refuses a folder whose labels no longer mean what was launched", async () => {
    rig.edit("traits.json", (text) => text.replace('"Sword"', '"Spear"'));
    expect(await failureOf(open())).to.include("a label of Weapon changed since the launch");
  });

  it("reads another ERC-7496 contract by its address, and fetches its document only when told how", async () => {
    const wallet = rig.node.wallet();
    const other = await deployMock("SlotTraitsERC721", wallet, "Other", "O");
    const address = await other.getAddress();
    const { Class, Level, Luck, Motto, Awake } = GAME_TRAITS;
    const text = JSON.stringify({ traits: { Class: { dataType: Class.dataType }, Level, Luck, Motto, Awake } });
    await other.mintBatch(wallet.address, 1, 2);
    await other.registerTraitKeys(["Class", "Level", "Luck", "Motto"].map(keyOf));
    await other.setTraitMetadataURI("https://other.test/traits.json");
    expect(await failureOf(openCollection(address, wallet))).to.include("fetches nothing by itself");

    const foreign = await openCollection(address, wallet, { fetchText: async () => text });
    expect(await failureOf(foreign.traitsOf([1]))).to.include("the contract does not have Awake");
    await other.registerTraitKeys([keyOf("Awake")]);
    await other.setTrait(1, keyOf("Level"), toBeHex(2n ** 60n + 1n, 32));
    await foreign.set(1, { Class: "Ranger" });
    expect([...(await foreign.traitsOf([1, 2, 3]))]).to.deep.equal([
      [1n, { Class: "Ranger", Level: 2n ** 60n + 1n, Luck: 0, Awake: false }],
      [2n, { Luck: 0, Awake: false }],
    ]);
    expect(await failureOf(foreign.adjust(1, "Level", 1))).to.include("adjust is no part of ERC-7496");
  });
});

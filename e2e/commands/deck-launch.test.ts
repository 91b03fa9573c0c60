import { expect } from "chai";
import { id as keyOf, toBeHex } from "ethers";
import { DynamicERC721__factory } from "../../src/bindings/index.js";
import { deckAbi } from "../../src/chain/deck.js";
import { launchCollection, type LaunchOptions } from "../../src/chain/launch/index.js";
import { readLayout, readTokens, valuesOf } from "../../src/chain/reader.js";
import { readFolder } from "../../src/collection/folder.js";
import { editFolder, folderOf } from "../../test/support/folder.js";
import { failureOf, listOf, recorder } from "../../test/support/formats.js";
import { newChain } from "../../test/support/launch.js";

const fixed = (dataType: object) => ({ dataType, traitkit: { mutability: "fixed" } });
/** The fixed traits make a row of 24 bytes, so a block has 341. */
const TRAITS = {
  Class: listOf(["Ranger", "Mage"], { mutability: "fixed" }),
  Seed: fixed({ type: "decimal", maxValue: 2n ** 92n }),
  Luck: fixed({ type: "decimal", signed: true, minValue: -(2n ** 90n), maxValue: 2n ** 90n }),
  Level: { dataType: { type: "decimal", minValue: 0, maxValue: 99 } },
};
const range = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, at) => first + at);
const hero = (id: number, more = {}) => ({
  id,
  traits: { Class: id % 2 ? "Mage" : "Ranger", Seed: id * 7919, Luck: -id, Level: id % 100, ...more },
});
const heroes = (first: number, last: number, more = {}) => range(first, last).map((id) => hero(id, more));

describe("a launch with a deck", () => {
  let chain: Awaited<ReturnType<typeof newChain>>;
  before(async () => (chain = await newChain()));
  after(() => chain.close());

  /** Launches, and expects the chain to have the folder's values. */
  async function launched(dir: string, options: LaunchOptions = {}) {
    const reporter = recorder();
    const result = await launchCollection(dir, chain.signer, { reporter, ...options });
    const token = DynamicERC721__factory.connect(result.address, chain.signer);
    const { document, tokens } = await readFolder(dir);
    const [ids, keys] = [tokens.map(({ id }) => id), document.traits.map(({ key }) => key)];
    const states = await readTokens(token as never, ids, keys);
    expect(states.map(({ words }) => valuesOf(document.traits, words))).to.deep.equal(
      tokens.map(({ traits }) => traits),
    );
    const inCode = async (name: string, id: number) =>
      BigInt((await token.deckPageFor((await token.getTraitInfo(keyOf(name))).group, id)).page) !== 0n;
    const usedDeck = result.steps.some(({ step }) => step === "Attaching the deck");
    return { ...result, token, inCode, usedDeck, notes: reporter.notes.join("\n") };
  }
  const folder = (tokens: object[], config = {}, traits: object = TRAITS, dir?: string) =>
    folderOf({ traits, tokens, config }, dir);

  it("puts fixed traits in code where that is cheaper, and the others in storage", async () => {
    const auto = await launched(await folder(heroes(1, 60)));
    const storage = await launched(await folder(heroes(1, 60), { firstValues: "storage" }));
    expect([await auto.inCode("Class", 60), await auto.inCode("Level", 60), storage.usedDeck]).to.deep.equal([
      true,
      false,
      false,
    ]);
    const gasOf = ({ steps }: typeof auto) =>
      steps.filter(({ step }) => /deck|Minting|Defining/.test(step)).reduce((sum, { gasUsed }) => sum + gasUsed, 0n);
    expect(gasOf(auto)).to.be.below(gasOf(storage));
  });

  it("finds the deck of a clone", async () => {
    const dir = await folder(heroes(1, 2));
    await launched(dir, { clone: true });
    expect((await launched(await folder(heroes(1, 90), {}, TRAITS, dir))).usedDeck).to.equal(true);
  });

  it("leaves a tiny collection in storage, unless told otherwise", async () => {
    expect((await launched(await folder(heroes(1, 5)))).usedDeck).to.equal(false);
    const { inCode, token } = await launched(await folder(heroes(1, 5), { firstValues: "code" }));
    expect(await inCode("Level", 5)).to.equal(true);
    expect((await readLayout(token as never)).map(({ group }) => group)).to.deep.equal([0, 0, 0, 0]);
  });

  it("keeps wide values and sparse ids in storage and says so, and leaves tokens with no traits for a reveal", async () => {
    const traits = { ...TRAITS, Motto: fixed({ type: "string" }) };
    const tokens = [...heroes(1, 4, { Motto: "Hi" }), { id: 5 }, hero(900), hero(10 ** 9)];
    const dir = await folder(tokens, { firstValues: "code" }, traits);
    const { inCode, notes } = await launched(dir);
    expect(await Promise.all([4, 5, 900].map((id) => inCode("Class", id)))).to.deep.equal([true, false, false]);
    expect(notes).to.match(/Kept in storage: "?Motto.* 104,000 gas for 4 values/);
    expect(notes).to.include("first values of 2 tokens (900, 1000000000)");
    await launched(await folder(tokens.with(4, hero(5)), { firstValues: "code" }, traits, dir));
  });

  for (const standard of ["erc721", "erc721a"]) {
    it(`adds tokens and traits to an ${standard} in a second launch`, async () => {
      const dir = await folder(heroes(1, 40), { standard });
      await launched(dir);
      const traits = { ...TRAITS, Rune: TRAITS.Seed };
      const { inCode } = await launched(await folder(heroes(1, 140, { Rune: 5 }), { standard }, traits, dir));
      expect([await inCode("Class", 41), await inCode("Rune", 40), await inCode("Rune", 41)]).to.deep.equal([
        true,
        false,
        true,
      ]);
      expect((await launched(dir)).transactions).to.equal(0);
    });
  }

  it("cuts the pages of a later launch, so that the contract can check their ids in a transaction", async () => {
    const traits = { Class: TRAITS.Class };
    const tokens = range(1, 7001).map((id) => ({ id, traits: { Class: "Mage" } }));
    const dir = await folder(tokens.slice(0, 1), { firstValues: "code" }, traits);
    const { token } = await launched(dir);
    await stopAt(await folder(tokens, { firstValues: "code" }, traits, dir), "Minting");
    expect([...(await token.deckPageFor(0, 2))].slice(1)).to.deep.equal([2n, 2049n]);
    expect((await token.deckPageFor(0, 6145)).lastId).to.equal(6145n);
  });

  /** Launches until a step is about to begin for the `nth` time. */
  async function stopAt(dir: string, step: string, nth = 1) {
    const progress = (label: string, done: number) => {
      if (label === step && done === 0 && --nth === 0) throw new Error("Stopped");
    };
    const error = await launchCollection(dir, chain.signer, { reporter: { note() {}, progress } }).catch((e) => e);
    expect(error.message).to.equal("Stopped");
  }

  describe("that was cut off", () => {
    const tokens = [...heroes(300, 360), ...heroes(400, 440)];

    it("resumes between pages, and stores and attaches none twice", async () => {
      const dir = await folder(tokens);
      await stopAt(dir, "Attaching the deck", 2);
      const from = await chain.provider.getBlockNumber();
      const { address, steps } = await launched(dir);
      expect(steps.map(({ step }) => step)).to.deep.equal(["Attaching the deck", "Minting"]);
      const topics = [deckAbi.getEvent("DeckAttached").topicHash];
      const logs = await chain.provider.getLogs({ address, topics, fromBlock: from + 1 });
      expect(logs.map((log) => [...deckAbi.parseLog(log)!.args])).to.deep.equal([[0n, 400n, 440n]]);
    });

    it("names the tokens whose attached rows the folder has since changed, and takes other edits", async () => {
      const dir = await folder(tokens);
      await stopAt(dir, "Attaching the deck", 2);
      const set = (id: bigint, name: string, value: string) =>
        editFolder(dir, (edited) => void edited.tokens.find((token) => token.id === id)!.traits.set(name, value));
      for (const id of [302n, 350n, 402n]) await set(id, "Class", "Mage");
      const block = await chain.provider.getBlockNumber();
      const message = await failureOf(launchCollection(dir, chain.signer));
      expect(message).to.include("can never change: 302, 350.").and.include("Put the deck's values back");
      expect(message).to.match(/token 302: in the deck, "?Class"? is "Ranger"/);
      expect(await chain.provider.getBlockNumber()).to.equal(block);
      for (const id of [302n, 350n]) await set(id, "Class", "Ranger");
      await editFolder(dir, ({ config }) => void (config.firstValues = "storage"));
      expect((await launched(dir)).usedDeck).to.equal(false);
    });
  });

  it("uses storage for a contract with no deck, and says why code cannot be", async () => {
    expect((await launched(await folder(heroes(1, 60), { standard: "erc1155" }))).usedDeck).to.equal(false);
    const refusal = async (config: object, options?: LaunchOptions) =>
      failureOf(
        launchCollection(await folder(heroes(1, 2), { firstValues: "code", ...config }), chain.signer, options),
      );
    expect(await refusal({ standard: "erc1155" })).to.include("an ERC-1155 has none");
    const abi = DynamicERC721__factory.abi.filter((entry) => !("name" in entry && /deck/i.test(entry.name)));
    const contracts = { Plain: { abi, bytecode: DynamicERC721__factory.bytecode } };
    expect(await refusal({ contract: "Plain" }, { contracts })).to.include("Plain does not inherit TraitDeck");
  });

  it("reads in smaller pages where a node's gas does not reach", async () => {
    const { token } = await launched(await folder(heroes(1, 60)));
    await token.setTrait(60, keyOf("Level"), toBeHex(1, 32));
    const capped = (gasLimit: number) =>
      token.connect({
        provider: chain.provider,
        call: (request) => chain.provider.call({ ...request, gasLimit }),
      }) as never;
    const [ids, keys] = [range(1, 60).map(BigInt), Object.keys(TRAITS).map(keyOf)];
    expect(await readTokens(capped(200_000), ids, keys)).to.deep.equal(await readTokens(token as never, ids, keys));
    expect(await readTokens(capped(30_000), ids, keys).catch(() => "refused")).to.equal("refused");
  });
});

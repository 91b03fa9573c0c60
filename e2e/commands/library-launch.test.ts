import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "chai";
import { toUtf8Bytes, ZeroAddress } from "ethers";
import {
  DynamicERC1155__factory,
  DynamicERC721__factory,
  HeroRenderer__factory,
  TraitRenderer__factory,
} from "../../src/bindings/index.js";
import { recordPath, requireRecord } from "../../src/chain/deployment-record.js";
import { launchCollection, type LaunchOptions } from "../../src/chain/launch/index.js";
import { explained } from "../../src/chain/reverts.js";
import { ROLES } from "../../src/chain/roles.js";
import { documentCid } from "../../src/collection/cid.js";
import { STANDARDS } from "../../src/collection/config.js";
import { readFolder } from "../../src/collection/folder.js";
import { metadataRenderer } from "../../src/collection/metadata.js";
import { stringifyJson } from "../../src/common/json.js";
import { traitKey } from "../../src/traits/trait.js";
import { wordToHex } from "../../src/traits/word.js";
import { editFolder, folderOf } from "../../test/support/folder.js";
import { failureOf, HOLDER, listOf, recorder } from "../../test/support/formats.js";
import { jsonIn, newChain } from "../../test/support/launch.js";

const LEVEL = { dataType: { type: "decimal", minValue: 0, maxValue: 99 } };
const TRAITS = { Class: listOf(["Ranger", "Mage"], { bits: 2 }), Level: LEVEL };
const heroes = (count: number, first = 1) =>
  Array.from({ length: count }, (_, index) => ({
    id: first + index,
    traits: { Class: index % 2 ? "Mage" : "Ranger", Level: index },
  }));

describe("launchCollection", () => {
  let chain: Awaited<ReturnType<typeof newChain>>;
  before(async () => (chain = await newChain()));
  after(() => chain.close());

  const launch = (dir: string, options: LaunchOptions = {}) => launchCollection(dir, chain.signer, options);
  const nonce = () => chain.provider.getTransactionCount(chain.accounts[0].address);

  async function launched(parts: Parameters<typeof folderOf>[0] = {}) {
    const base = { traits: TRAITS, tokens: heroes(3), ...parts };
    const dir = await folderOf(base);
    const result = await launch(dir);
    const token = DynamicERC721__factory.connect(result.address, chain.signer);
    const shown = async (id: number) => jsonIn(await token.tokenURI(id)).attributes.map(({ value }) => value);
    const rewrite = (changes: typeof parts) => folderOf({ ...base, ...changes }, dir);
    return { dir, token, shown, rewrite, result };
  }

  async function refusalOf(dir: string, options?: LaunchOptions) {
    const before = await nonce();
    const message = await failureOf(launch(dir, options));
    expect(await nonce()).to.equal(before);
    expect(message).to.contain("Nothing was sent");
    return message;
  }

  for (const standard of STANDARDS) {
    describe(standard, () => {
      it("gives every token its owner and the JSON that the folder describes", async () => {
        const tokens = [
          { id: 25, traits: { Class: "Ranger", Level: 0, Awake: false } },
          {
            id: 26,
            owner: HOLDER,
            name: 'The "Other"',
            traits: { Luck: -1.25, Motto: "é\n", Born: 1, "Item 2": "Rope" },
          },
          { id: 27, traits: {} },
        ];
        const dir = await folderOf({ config: { standard, royalty: { basisPoints: 250 } }, tokens });
        const { address, minted } = await launch(dir);
        const token = DynamicERC721__factory.connect(address, chain.signer);
        const folder = await readFolder(dir);

        expect(minted).to.equal(3);
        for (const one of folder.tokens) {
          expect(jsonIn(await token.tokenURI(one.id))).to.deep.equal(
            JSON.parse(stringifyJson(metadataRenderer(folder)(one))),
          );
        }
        if (standard === "erc1155")
          expect(await DynamicERC1155__factory.connect(address, chain.signer).balanceOf(HOLDER, 26)).to.equal(1n);
        else
          expect([await token.ownerOf(25), await token.ownerOf(26)]).to.deep.equal([chain.accounts[0].address, HOLDER]);
        expect([...(await token.royaltyInfo(25, 10_000))]).to.deep.equal([chain.accounts[0].address, 250n]);
      });

      it("sends nothing the second time, also after a change and a burn", async () => {
        const { dir, token, shown } = await launched({ config: { standard, royalty: { basisPoints: 100 } } });
        await token.setTrait(1, traitKey("Level"), wordToHex(50n));
        await token.setRoyalty(HOLDER, 700);
        if (standard === "erc1155")
          await DynamicERC1155__factory.connect(await token.getAddress(), chain.signer).burn(chain.accounts[0], 2, 1);
        else await token.burn(2);

        const before = await nonce();
        expect(await launch(dir)).to.include({ transactions: 0, minted: 0 });
        expect(await nonce()).to.equal(before);
        expect(await shown(1)).to.deep.equal(["Ranger", 50]);
      });

      it("adds just the tokens, traits and labels that the folder has gained", async () => {
        const { dir, token, shown, rewrite } = await launched({ config: { standard } });
        await token.setTrait(1, traitKey("Level"), wordToHex(50n));
        const tokens = [...heroes(3), { id: 4, traits: { Class: "Rogue" } }].map((one) => ({
          ...one,
          traits: { ...one.traits, Rank: one.id },
        }));
        await rewrite({
          traits: { ...TRAITS, Class: listOf(["Ranger", "Mage", "Rogue"], { bits: 2 }), Rank: LEVEL },
          tokens,
        });

        expect(await launch(dir)).to.include({ minted: 1, address: await token.getAddress() });
        expect([await shown(1), await shown(4)]).to.deep.equal([
          ["Ranger", 50, 1],
          ["Rogue", 4],
        ]);
        expect((await launch(dir)).transactions).to.equal(0);
      });
    });
  }

  it("launches sparse ids up to the largest", async () => {
    const ids = ["0", "1000003", String(2n ** 128n), String(2n ** 256n - 2n), String(2n ** 256n - 1n)];
    const { shown } = await launched({ tokens: ids.map((id, index) => ({ id, traits: { Level: index } })) });
    expect(await Promise.all(ids.map((id) => shown(id as never)))).to.deep.equal([[0], [1], [2], [3], [4]]);
  });

  it("reveals tokens that were launched with no traits, fixed ones too", async () => {
    const traits = { Class: listOf(["Ranger", "Mage"], { mutability: "fixed" }), Level: LEVEL };
    const { dir, shown, rewrite } = await launched({ traits, tokens: [{ id: 1 }, { id: 2 }] });
    expect(await shown(2)).to.deep.equal([]);
    await rewrite({ tokens: heroes(2) });
    expect(await launch(dir)).to.include({ transactions: 2, minted: 0 });
    expect(await shown(2)).to.deep.equal(["Mage", 1]);
  });

  it("reveals a fixed trait after a game has written another, and says what it left alone", async () => {
    const traits = { Class: listOf(["Ranger", "Mage"], { mutability: "fixed" }), Level: LEVEL };
    const { dir, token, shown, rewrite } = await launched({ traits, tokens: [{ id: 1 }, { id: 2 }] });
    await token.setTrait(2, traitKey("Level"), wordToHex(40n));
    await rewrite({ tokens: heroes(2) });
    const reporter = recorder();
    await launch(dir, { reporter });
    expect(await shown(2)).to.deep.equal(["Mage", 40]);
    expect(reporter.notes.join()).to.contain("Left alone: Level of 1 token");
  });

  it("announces each new URI of a hosted ERC-1155, and keeps it hosted", async () => {
    const hosted = (uri: string) => ({ config: { standard: "erc1155", metadata: { mode: "hosted", uri } } });
    const { dir, result, rewrite } = await launched({
      ...hosted("https://a.test/{id}"),
      tokens: [...heroes(2), { id: 171 }],
    });
    await launch(await rewrite(hosted("https://b.test/{id}")));

    const token = DynamicERC1155__factory.connect(result.address, chain.signer);
    const announced = new Map((await token.queryFilter(token.filters.URI())).map(({ args }) => [args.id, args.value]));
    expect(announced.get(171n)).to.equal(`https://b.test/${"ab".padStart(64, "0")}`);
    for (const id of [1n, 2n, 171n]) expect(announced.get(id)).to.equal(await token.uri(id));
    expect((await launch(dir)).transactions).to.equal(0);
    expect(await refusalOf(await rewrite({ config: { standard: "erc1155" } }))).to.contain("was hosted must stay so");
  });

  it("refuses to relabel a frozen trait", async () => {
    const { dir, token, rewrite } = await launched();
    await token.freezeTrait(traitKey("Class"));
    await rewrite({ traits: { ...TRAITS, Class: listOf(["Mage", "Ranger"], { bits: 2 }) } });
    expect(await refusalOf(dir, { relabel: true })).to.contain("It is frozen for good");
  });

  it("shows no manifest that is in code other than stored data", async () => {
    const { token } = await launched();
    const { renderer, manifest } = await token.presentation();
    const impostor = "0x00000000000000000000000000000000000c0de1";
    await chain.provider.send("hardhat_setCode", [
      impostor,
      `0x01${(await chain.provider.getCode(manifest)).slice(4)}`,
    ]);
    expect(await failureOf(explained(token.setPresentation(renderer, impostor, false)))).to.contain("DataNotStored");
  });

  it("keeps a list's own mapping keys, and adds to them", async () => {
    const keyed = (labels: string[]) => ({
      Class: {
        dataType: {
          type: "string",
          valueMappings: Object.fromEntries(labels.map((label) => [traitKey(label), label])),
        },
        traitkit: { closed: true },
      },
    });
    const { dir, token, rewrite } = await launched({
      traits: keyed(["Ranger"]),
      tokens: [{ id: 1, traits: { Class: "Ranger" } }],
    });
    await rewrite({ traits: keyed(["Ranger", "Mage"]), tokens: [{ id: 2, traits: { Class: "Mage" } }] });
    await launch(dir);
    expect([
      await token.getTraitValue(1, traitKey("Class")),
      await token.getTraitValue(2, traitKey("Class")),
    ]).to.deep.equal([traitKey("Ranger"), traitKey("Mage")]);
  });

  it("applies a new template, royalty and change limit", async () => {
    const { dir, token, rewrite } = await launched({ config: { royalty: { basisPoints: 100 } } });
    await rewrite({
      config: { templates: { name: "No. {id}" } },
      traits: { ...TRAITS, Level: { ...LEVEL, traitkit: { mutability: 2 } } },
    });
    await launch(dir);
    expect(jsonIn(await token.tokenURI(1)).name).to.equal("No. 1");
    expect((await token.royaltyInfo(1, 10_000))[1]).to.equal(0n);
    expect(await token.changesLeft(1, traitKey("Level"))).to.equal(2n);
    expect((await launch(dir)).transactions).to.equal(0);
  });

  it("leaves alone a presentation that was chosen on chain", async () => {
    const { dir, token } = await launched();
    const other = await (await launched({ config: { description: "Another" } })).token.presentation();
    await token.setPresentation(other.renderer, other.manifest, false);
    const reporter = recorder();
    expect((await launch(dir, { reporter })).transactions).to.equal(0);
    expect(reporter.notes.join()).to.contain("changed on chain");
  });

  it("keeps the blueprint decoder in step with the folder", async () => {
    const { dir, token, shown, rewrite } = await launched({ config: { blueprint: ["Level", "Class"] } });
    expect((await launch(dir)).transactions).to.equal(0);
    await rewrite({ traits: { ...TRAITS, Class: listOf(["Ranger", "Mage", "Rogue"], { bits: 2 }) } });
    await launch(dir);
    await token.mintFor(HOLDER, 1, toUtf8Bytes("{9}:{12,Rogue}"));
    expect(await shown(9)).to.deep.equal(["Rogue", 12]);

    await editFolder(dir, ({ config }) => delete config.blueprint);
    expect((await launch(dir)).transactions).to.equal(1);
    expect(await token.blueprintDecoder()).to.equal(ZeroAddress);
  });

  it("points at IPFS for a trait document that is too large, and says so", async () => {
    const dir = await folderOf({
      traits: { Class: listOf(Array.from({ length: 1400 }, (_, index) => `L${index}`)) },
      tokens: [],
    });
    const reporter = recorder();
    const { address } = await launch(dir, { reporter });
    const uri = `ipfs://${await documentCid(Buffer.from(stringifyJson((await readFolder(dir)).document.json)))}`;
    expect(await DynamicERC721__factory.connect(address, chain.signer).getTraitMetadataURI()).to.equal(uri);
    expect(reporter.notes.join()).to.contain(uri).and.contain("nft publish");
  });

  it("deploys the user's own contract and renderer, and the renderer again when its code changes", async () => {
    const dir = await folderOf({
      config: { contract: "Mine", metadata: { renderer: "Art" } },
      traits: TRAITS,
      tokens: heroes(1),
    });
    const contracts = { Mine: DynamicERC721__factory, Art: TraitRenderer__factory };
    const { address, record } = await launch(dir, { contracts });
    expect(record.token).to.deep.include({
      contract: "Mine",
      constructorArguments: ["Heroes", "HERO", chain.accounts[0].address],
    });
    expect((await launch(dir, { contracts })).transactions).to.equal(0);

    await launch(dir, { contracts: { ...contracts, Art: HeroRenderer__factory } });
    expect(jsonIn(await DynamicERC721__factory.connect(address, chain.signer).tokenURI(1)).image).to.match(
      /^data:image\/svg/,
    );
  });

  describe("refuses before sending anything", () => {
    const CHANGES: [string, object, string][] = [
      [
        "other bounds",
        { traits: { ...TRAITS, Level: { dataType: { ...LEVEL.dataType, maxValue: 98 } } } },
        "Level has other bounds",
      ],
      [
        "another type",
        { traits: { ...TRAITS, Level: { dataType: { type: "string" } } }, tokens: [] },
        "Level differs from the contract in its type",
      ],
      ["a removed trait", { traits: { Class: TRAITS.Class }, tokens: [] }, "A trait cannot be removed"],
      [
        "a removed label",
        { traits: { ...TRAITS, Class: listOf(["Ranger"], { bits: 2 }) }, tokens: [] },
        "can only be added to",
      ],
      [
        "more labels than fit",
        { traits: { ...TRAITS, Class: listOf(["Ranger", "Mage", "C", "D"]) } },
        "4 labels, and 2 bits hold 3",
      ],
      [
        "another width",
        { traits: { ...TRAITS, Class: listOf(["Ranger", "Mage"], { bits: 5 }) } },
        "Class has 2 bits in the contract",
      ],
      ["labels numbered anew", { traits: { ...TRAITS, Class: listOf(["Mage", "Ranger"], { bits: 2 }) } }, "--relabel"],
      [
        "new rights for holders",
        { traits: { ...TRAITS, Level: { ...LEVEL, tokenOwnerCanUpdateValue: true } } },
        "tokenOwnerCanUpdateValue",
      ],
      ["another name", { config: { name: "Villains" } }, 'deployed with "Heroes"'],
      ["another standard", { config: { standard: "erc1155" } }, 'deployed with "erc721"'],
    ];
    let shared: Awaited<ReturnType<typeof launched>>;
    before(async () => (shared = await launched()));

    for (const [what, changes, message] of CHANGES) {
      it(what, async () => expect(await refusalOf(await shared.rewrite(changes))).to.contain(message));
    }

    it("a recipient that cannot receive, by its line", async () => {
      const tokens = [...heroes(1), { id: 2, owner: await shared.token.getAddress() }];
      expect(await refusalOf(await folderOf({ traits: TRAITS, tokens }))).to.contain("tokens.jsonl line 2, token 2");
    });

    it("a token whose JSON the chain could not build", async () => {
      const dir = await folderOf({ tokens: [{ id: 1, description: "x".repeat(300_000) }] });
      expect(await refusalOf(dir)).to.contain("token 1: its JSON takes");
    });

    it("an own contract that is missing or is no collection", async () => {
      const dir = await folderOf({ config: { contract: "Mine" } });
      expect(await refusalOf(dir)).to.contain('"Mine" is not among the compiled contracts');
      expect(await refusalOf(dir, { contracts: { Mine: TraitRenderer__factory } })).to.contain(
        "should inherit DynamicERC721",
      );
    });

    it("a missing role, a frozen trait, a loosened limit and a frozen collection", async () => {
      const { dir, token, rewrite } = await launched();
      await token.renounceRole(ROLES.minter, chain.accounts[0]);
      expect(await refusalOf(await rewrite({ tokens: heroes(4) }))).to.contain("lacks the minter role");
      await token.freezeTrait(traitKey("Level"));
      expect(await refusalOf(dir)).to.contain("token 4: Level is frozen for good");
      await token.freezeMetadata();
      expect(await refusalOf(await rewrite({ config: { description: "New" } }))).to.contain("the collection is frozen");
      await token.limitTraitChanges(traitKey("Level"), 0);
      expect(await refusalOf(await rewrite({}))).to.contain('Set its mutability back to "fixed"');
    });

    it("an erc721a id that is not the next", async () => {
      const { rewrite } = await launched({ config: { standard: "erc721a" } });
      expect(await refusalOf(await rewrite({ tokens: heroes(1, 9) }))).to.contain("4 comes next");
    });
  });

  it("changes a label's text when told to", async () => {
    const { dir, shown, rewrite } = await launched({ tokens: heroes(1) });
    await rewrite({ traits: { ...TRAITS, Class: listOf(["Scout", "Mage"], { bits: 2 }) }, tokens: [] });
    await launch(dir, { relabel: true });
    expect(await shown(1)).to.deep.equal(["Scout", 0]);
    expect((await launch(dir)).transactions).to.equal(0);
  });

  describe("the deployment record", () => {
    async function withRecord(edit: (record: ReturnType<typeof JSON.parse>) => void) {
      const { dir, result } = await launched();
      const record = JSON.parse(readFileSync(recordPath(dir, 31337), "utf8"));
      edit(record);
      writeFileSync(recordPath(dir, 31337), JSON.stringify(record));
      return { dir, result };
    }

    it("is recognised when its local chain has restarted", async () => {
      const { dir, result } = await withRecord((record) => (record.genesisHash = wordToHex(1n)));
      expect(await failureOf(requireRecord(dir, chain.provider))).to.contain("has since restarted");
      expect((await launch(dir)).address).to.not.equal(result.address);
    });

    it("does not take another collection at a pending address for its own", async () => {
      const { dir, result } = await withRecord((record) => (record.token.pending = true));
      expect((await launch(dir)).address).to.not.equal(result.address);
    });

    it("is refused when it is of another chain or a newer format", async () => {
      expect(await failureOf(launch((await withRecord((record) => (record.chainId = 1))).dir))).to.contain(
        "record of chain 1",
      );
      expect(await failureOf(launch((await withRecord((record) => (record.format = 2))).dir))).to.contain(
        "Upgrade Traitkit",
      );
    });
  });
});

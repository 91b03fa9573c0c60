import { join } from "node:path";
import { expect } from "chai";
import { concat, getCreateAddress, type Wallet } from "ethers";
import { DynamicERC721__factory, TraitRenderer__factory } from "../../src/bindings/index.js";
import { buildAbiPresentation } from "../../src/chain/presentation/abi-manifest.js";
import { presentationFault } from "../../src/chain/presentation/soundness.js";
import { collectionAt } from "../../src/chain/contracts.js";
import { firstReleaseKind } from "../../src/chain/released/code.js";
import { launchCollection, openCollection, readFolder, ROLES, traitKey } from "../../src/index.js";
import { wordToHex } from "../../src/traits/word.js";
import { folderOf } from "../../test/support/folder.js";
import { listOf, recorder } from "../../test/support/formats.js";
import { leftBy } from "./releases.js";

const FIXTURES = join(import.meta.dirname, "fixtures/45288d7");

/** A few words of each note, by the fault that it tells of. */
const FAULTS = {
  openMint: "one more change than the limit",
  adjust: "adjustTrait on",
  packedZero: "stores a zero",
  reveal: "before a reveal",
  presentation: "setPresentation takes",
  stoppedWrites: "stops every trait write",
  staleLink: "no URI event",
  blueprint: "second blueprint",
  series: "mintCollection",
  supply: "_update",
};
const faultsIn = ({ code }: { code: { notes: string[] } }) =>
  Object.entries(FAULTS).flatMap(([name, words]) => (code.notes.join().includes(words) ? [name] : []));

describe("the audit of what 45288d7 deployed", () => {
  const common = ["openMint", "reveal", "presentation"];
  const TOLD = {
    erc721a: common,
    erc1155: [...common, "blueprint", "series"],
    "erc1155-hosted": [...common, "stoppedWrites", "blueprint", "series"],
  };
  for (const [name, told] of Object.entries(TOLD)) {
    describe(name, () => {
      const rig = leftBy(FIXTURES, name);

      it("knows the code, tells the faults that can touch it, and passes", async () => {
        await rig.run("update", { file: join(rig.dir, "tokens.jsonl") });
        const audit = await rig.run("audit");
        expect(await firstReleaseKind(rig.node.provider, rig.address)).to.equal("preset");
        expect(audit.code.renderer).to.be.oneOf(["stock", "first-release"]);
        expect(faultsIn(audit)).to.deep.equal(told);
        expect((await rig.attempt("audit")).stdout).to.contain("no value for Class, Weapon,");

        await rig.run("freeze", { all: true, yes: true });
        expect(faultsIn(await rig.run("audit"))).to.deep.equal(name === "erc721a" ? [] : ["blueprint", "series"]);
      });
    });
  }
});

describe("today's toolkit on the faults of 45288d7", () => {
  const rig = leftBy(FIXTURES, "erc721");
  const token = (address = rig.address, account = 0) =>
    DynamicERC721__factory.connect(address, rig.node.wallet(account));
  const auditOf = async (dir = rig.dir) => JSON.parse((await rig.attempt("audit", { dir, json: true })).stdout);
  // A process counts an account's nonces by chain id, and every node of these tests has the same one.
  let unused = 14;
  async function accountWith(address: string, ...roles: string[]): Promise<Wallet> {
    const wallet = rig.node.wallet(unused++);
    for (const role of roles) await token(address).grantRole(role, wallet);
    return wallet;
  }

  /** Launches a folder on the release's code for a preset. */
  async function launchOld(parts: Parameters<typeof folderOf>[0], preset = "DynamicERC721") {
    const dir = await folderOf({ ...parts, config: { contract: "Old", templates: {}, ...parts?.config } });
    const contracts = { Old: { abi: DynamicERC721__factory.abi, bytecode: rig.code[preset]! } };
    const launch = async () => {
      const reporter = recorder();
      const { address } = await launchCollection(dir, rig.node.wallet(), { contracts, confirmations: 1, reporter });
      return { address, notes: reporter.notes.join("\n") };
    };
    return { dir, launch, ...(await launch()) };
  }

  it("knows a contract that is built on a released preset by the function that it lacks", async () => {
    const { dir, address } = await launchOld(
      {
        config: { standard: "erc1155", metadata: { mode: "hosted", uri: "https://heroes.test/{trait:Debt}/{id}" } },
        traits: {
          Debt: { dataType: { type: "decimal", signed: true, maxValue: -1 } },
          Lives: {
            dataType: { type: "decimal", maxValue: 9, valueMappings: { "0x0": null } },
            traitkit: { mutability: 2 },
          },
        },
        tokens: [{ id: 1 }],
      },
      "DynamicERC1155",
    );
    // The same behaviour from code that no release had.
    await rig.node.rpc("hardhat_setCode", address, concat([await rig.node.provider.getCode(address), "0x0000"]));
    expect(await firstReleaseKind(rig.node.provider, address)).to.equal("child");
    expect(faultsIn(await auditOf(dir))).to.deep.equal(Object.keys(FAULTS).filter((name) => name !== "reveal"));
  });

  it("mints so that a fixed trait which was left out stays closed", async () => {
    const server = await accountWith(rig.address, ROLES.minter, ROLES.writer);
    const heroes = await openCollection(rig.dir, server);
    await Promise.all([
      heroes.mint(server.address, 5n, { Level: 1, Motto: "Hi" }),
      heroes.mint(server.address, 6n, {}),
    ]);
    expect(await heroes.traits(5n)).to.deep.equal({ Level: 1, Motto: "Hi" });
    expect([await heroes.changesLeft(5n, "Class"), await heroes.changesLeft(6n, "Class")]).to.deep.equal([0, 1]);

    await token().revokeRole(ROLES.writer, server);
    await heroes.mint(server.address, 7n, { Level: 2 });
    expect(await heroes.traits(7n)).to.deep.equal({ Level: 2 });
  });

  it("adjusts to whatever setTrait would take, and to nothing else", async () => {
    const { dir, address } = await launchOld({
      traits: {
        Debt: { dataType: { type: "decimal", signed: true, maxValue: -1 } },
        Lives: { dataType: { type: "decimal", minValue: 1, maxValue: 9, valueMappings: { "0x0": null } } },
      },
      tokens: [{ id: 1, traits: { Lives: 1 } }],
    });
    const heroes = await openCollection(dir, await accountWith(address, ROLES.writer));
    await expect(heroes.adjust(1n, "Lives", -2)).to.be.rejectedWith("Lives");
    await expect(heroes.adjust(1n, "Debt", 5)).to.be.rejectedWith("Debt");
    expect(await heroes.adjust(1n, "Debt", -5)).to.include({ value: -5n });
    await heroes.adjust(1n, "Lives", -1);
    expect(await heroes.traits(1n)).to.deep.equal({ Debt: -5n });
  });

  it("says which tokens lost first values to a holder's write before the reveal", async () => {
    const holder = rig.node.wallet(2).address;
    const traits = {
      Mood: { ...listOf(["Calm", "Wild"]), tokenOwnerCanUpdateValue: true },
      Hat: { ...listOf(["Cap"], { mutability: 1 }), tokenOwnerCanUpdateValue: true },
    };
    const tokens = (values: object) => [1, 2, 3].map((id) => ({ id, owner: holder, traits: values }));
    const { dir, address, launch } = await launchOld({ traits, tokens: tokens({}) });
    await token(address, 2).setTrait(2, traitKey("Mood"), wordToHex(2n));

    await folderOf(
      { config: { contract: "Old", templates: {} }, traits, tokens: tokens({ Mood: "Calm", Hat: "Cap" }) },
      dir,
    );
    expect((await launch()).notes)
      .to.contain("1 token lost the first value of Hat: 2.")
      .and.not.contain("value of Mood");
    expect(await token(address).getTraitValue(3, traitKey("Hat"))).to.equal(wordToHex(1n));
  });

  async function refusesToBuildOn(reason: string) {
    for (const target of [{ all: true }, { tokens: "1" }])
      expect(await rig.refusal("freeze", { ...target, yes: true })).to.contain(reason);
    expect(await rig.refusal("launch", {})).to.contain(reason);
    expect(await token().metadataFrozen()).to.equal(false);
  }

  it("neither freezes nor launches with an EIP-7702 account as the renderer", async () => {
    const account = rig.node.wallet(9).address;
    await rig.node.rpc("hardhat_setCode", account, concat(["0xef0100", rig.record.renderer.address]));
    await token().setPresentation(account, rig.record.manifest, false);
    await refusesToBuildOn("EIP-7702");
    expect((await auditOf()).code.renderer).to.equal("delegated");
  });

  it("neither freezes nor launches with a manifest that is not stored", async () => {
    await token().setPresentation(rig.record.renderer.address, rig.node.wallet(9), false);
    await refusesToBuildOn("cannot read the manifest");
  });

  it("does not freeze with a page of text that is not stored", async () => {
    const renderer = TraitRenderer__factory.connect(rig.record.renderer.address, rig.node.wallet());
    const collection = await readFolder(rig.dir);
    collection.tokens[0]!.text.name = "Never stored";
    const { manifest, store, ownText } = await buildAbiPresentation(collection, rig.record.renderer.address);
    await renderer.store([...store.chunks].flatMap(([pointer, data]) => (ownText.has(pointer) ? [] : [data])));
    await token().setPresentation(renderer, manifest, false);
    await refusesToBuildOn("that is not stored");
  });

  it("finds nothing to freeze before any presentation", async () => {
    const constructor = DynamicERC721__factory.createInterface().encodeDeploy(["Bare", "BARE", rig.record.admin]);
    const sent = await rig.node.wallet().sendTransaction({ data: concat([rig.code.DynamicERC721!, constructor]) });
    const bare = collectionAt(getCreateAddress(sent), rig.node.provider);
    expect(await presentationFault(bare, rig.node.provider)).to.equal("the contract has no renderer yet");
  });
});

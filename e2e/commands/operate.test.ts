import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { expect } from "chai";
import { id as keyOf, MaxUint256 } from "ethers";
import { decodeLog } from "../../src/chain/events.js";
import { ROLES } from "../../src/chain/roles.js";
import { confirm } from "../../src/plugin/confirm.js";
import { textToWord } from "../../src/traits/word.js";
import { failureOf, HOLDER, putFiles, scratchDir, snapshot } from "../../test/support/formats.js";
import { startIpfsNode } from "../../test/support/ipfs-node.js";
import { nft } from "../../test/support/nft.js";
import { gameCollection, launchedOnNode } from "../../test/support/operating.js";
import { until } from "../../test/support/sender-rig.js";

const STRANGER = `0x${"12".repeat(20)}`;
const CID = "QmYyLxtzZyW22zpoVAtKANLRHpDjZtNeDjQdJrcQNWoRkJ";

function fileWith(text: string, name = "changes.csv"): string {
  const dir = scratchDir();
  putFiles(dir, { [name]: text });
  return join(dir, name);
}

describe("operating a launched collection", () => {
  const rig = launchedOnNode();
  const folder = () => ["collection.json", "traits.json", "tokens.jsonl"].map((name) => snapshot(rig.dir)[name]);

  describe("nft update", () => {
    it("sends only what differs, leaves the folder alone, and sends nothing the second time", async () => {
      const [file, before] = [fileWith("id;Level;Luck\n1;1;\n2;7;-1,5\n3;8;\n"), folder()];
      const dry = await rig.run("update", { file, decimal: "comma", dryRun: true });
      expect(await rig.word(2, "Level")).to.equal(1n);
      const real = await rig.run("update", { file, decimal: "comma" });
      expect(real).to.include({ changed: 3, unchanged: 1, transactions: dry.transactions });
      expect(Math.abs(dry.gasUsed / real.gasUsed - 1) < 0.05).to.equal(true);
      expect([await rig.word(3, "Level"), BigInt.asIntN(256, await rig.word(2, "Luck"))]).to.deep.equal([8n, -150n]);
      expect(await rig.run("update", { file, decimal: "comma" })).to.include({ changed: 0, transactions: 0 });
      expect(folder()).to.deep.equal(before);
    });

    it("brings the chain to an edited tokens.jsonl, passing over a burned token", async () => {
      await rig.call("burn(uint256)", 6);
      rig.edit("tokens.jsonl", (text) => text.replace('"Level":1', '"Level":50'));
      const file = join(rig.dir, "tokens.jsonl");
      expect(await rig.run("update", { file })).to.include({ changed: 1, unchanged: 14, skipped: 1, transactions: 1 });
      expect(await rig.word(1, "Level")).to.equal(50n);
    });

    it("names the line, token and trait that it refuses, and sends no other row", async () => {
      await rig.contract.limitTraitChanges(keyOf("Element"), 0);
      await rig.contract.freezeTokens([5]);
      for (const [row, words] of [
        ["2,300,,", "line 3, token 2: Level 300 is above its maximum of 99. Nothing was sent."],
        ["9,2,,", "line 3, token 9: there is no such token on chain. Nothing was sent."],
        ["2,,Ranger,", "line 3, token 2: Class is fixed at the mint."],
        ["5,2,,", "line 3, token 5: the token is frozen for good."],
        ["2,,,Water", "line 3, token 2: Element has no changes left for token 2. Nothing was sent."],
      ]) {
        expect(await rig.refusal("update", { file: fileWith(`id,Level,Class,Element\n1,5,,\n${row}\n`) })).to.include(
          words,
        );
      }
      expect(await rig.refusal("update", { file: fileWith("id,Level\n1,5\n") }, 1)).to.include("may not write Level");
    });

    it("sends a holder's calls for single tokens without waiting for each to be mined", async () => {
      const ids = [1, 2, 3, 4, 5, 6];
      await rig.contract.renounceRole(ROLES.writer, rig.node.wallet().address);
      await rig.node.rpc("evm_setAutomine", false);
      const running = rig.run("update", {
        file: fileWith(`id,Motto\n${ids.map((id) => `${id},Go ${id}\n`).join("")}`),
      });
      await until(async () => (await rig.node.rpc<unknown[]>("eth_pendingTransactions")).length === ids.length);
      await rig.node.rpc("evm_mine");
      expect(await running).to.include({ changed: 6, transactions: 6 });
      expect(await rig.word(6, "Motto")).to.equal(textToWord("Go 6"));
    });

    it("refuses to write by labels that were renumbered since the launch", async () => {
      rig.edit("traits.json", (text) =>
        text.replace(/"Sword"|"Bow"/g, (label) => (label === '"Bow"' ? '"Sword"' : '"Bow"')),
      );
      expect(await rig.refusal("update", { file: fileWith("id,Weapon\n1,Bow\n") })).to.include("would be misread");
    });
  });

  describe("nft freeze", () => {
    it("freezes a trait, tokens and the collection, each only once", async () => {
      for (const target of [{ trait: "Level" }, { tokens: "2,5-9" }, { all: true }]) {
        expect(await rig.run("freeze", { ...target, yes: true })).to.include({ transactions: 1 });
        expect(await rig.run("freeze", target)).to.include({ transactions: 0 });
        if (!("tokens" in target)) continue;
        expect(await Promise.all([1, 2, 6].map((id) => rig.contract.tokenFrozen(id)))).to.eql([false, true, true]);
        expect((await rig.contract.getTraitInfo(keyOf("Level"))).frozen).to.equal(true);
      }
      expect(await rig.contract.metadataFrozen()).to.equal(true);
    });

    it("writes a lowered limit to traits.json, so that a later launch agrees", async () => {
      const [args, before] = [{ trait: "Level", changes: "3", yes: true }, folder()];
      await rig.run("freeze", { ...args, dryRun: true });
      expect((await nft("freeze", { dir: rig.dir, ...args })).failed).to.equal(false);
      expect(folder()).to.deep.equal(before);
      await rig.run("freeze", args);
      expect(await rig.contract.changesLeft(1, keyOf("Level"))).to.equal(3n);
      expect(JSON.parse(readFileSync(join(rig.dir, "traits.json"), "utf8")).traits.Level.traitkit.mutability).to.equal(
        3,
      );

      putFiles(rig.dir, { "traits.json": before[1]! });
      expect(await rig.run("freeze", args)).to.include({ transactions: 0 });
      await rig.run("launch");
      expect((await rig.run("audit")).differences).to.deep.equal([]);
    });

    it("refuses what is unclear, impossible or unconfirmed", async () => {
      const { isTTY } = process.stdin;
      process.stdin.isTTY = false;
      const unasked = await rig.refusal("freeze", { all: true }).finally(() => (process.stdin.isTTY = isTTY));
      expect(unasked).to.include("This cannot be undone. There is no terminal to ask in: give --yes");
      for (const [args, words] of [
        [{}, "one of --trait"],
        [{ all: true, tokens: "1" }, "one of --trait"],
        [{ tokens: "1,9" }, "token 9 does not exist"],
        [{ trait: "Element", changes: "3" }, "a limit can only fall"],
        [{ trait: "Motto", changes: "0" }, "holders may update Motto"],
      ] as const) {
        expect(await rig.refusal("freeze", { ...args, yes: true })).to.include(words);
      }
      expect(await rig.refusal("freeze", { all: true, yes: true }, 1)).to.include("lacks the admin role");
    });

    it('goes on in a terminal only after "yes"', async () => {
      const answer = (text: string) =>
        confirm("Sure?", Object.assign(new PassThrough().end(text), { isTTY: true }), new PassThrough());
      await answer("Yes\n");
      for (const text of ["y\n", "\n", ""]) expect(await failureOf(answer(text))).to.equal("not confirmed.");
    });

    it("warns of what the folder has and the chain would never get", async () => {
      expect((await rig.run("freeze", { all: true, dryRun: true })).warnings).to.deep.equal([]);
      rig.edit("tokens.jsonl", (text) => `${text}{"id":7,"name":"New","traits":{"Level":2}}\n`);
      const { warnings } = await rig.run("freeze", { all: true, dryRun: true });
      expect(warnings.join()).to.include("lacks the traits of 1 token").and.include("are not the folder's");
    });
  });

  describe("nft roles", () => {
    const roles = (action: string, account = 0) => rig.run("roles", { action: action.split(" ") }, account);
    const rolesOf = async (account: string) =>
      (await rig.run("roles")).roles.filter(({ accounts }) => accounts.includes(account)).map(({ name }) => name);

    it("grants, lists and revokes a role for one trait", async () => {
      expect(await roles(`grant writer:Level ${HOLDER}`)).to.include({ transactions: 1 });
      expect(await roles(`grant writer:Level ${HOLDER}`)).to.include({ transactions: 0 });
      expect(await rolesOf(HOLDER)).to.deep.equal(["writer:Level"]);
      await rig.run("set", { ids: "1-3", values: ["Level=4"] }, 1);
      expect(await rig.refusal("set", { ids: "1", values: ["Luck=4"] }, 1)).to.include("may not write Luck");
      await roles(`revoke writer:Level ${HOLDER}`);
      expect(await rolesOf(HOLDER)).to.deep.equal([]);
    });

    it("gives up its own roles only once the new owner has accepted", async () => {
      const [old, all] = [rig.node.wallet().address, ["minter", "writer", "metadata"]];
      await roles(`grant writer:Luck ${old}`);
      const offer = await roles(`handover ${HOLDER}`);
      expect(offer.effect).to.include("0x79ba5097");
      expect(offer.notes.join()).to.include("has no code").and.include("Royalties go to");
      expect(await roles(`handover ${HOLDER}`)).to.include({ transactions: 0 });
      expect(await rig.run("roles")).to.include({ owner: old, pendingOwner: HOLDER });
      expect([await rolesOf(old), await rolesOf(HOLDER)]).to.deep.equal([[...all, "writer:Luck"], all]);

      await roles("accept", 1);
      expect((await rig.contract.royaltyInfo(0, 1))[0]).to.equal(HOLDER);
      expect(await roles(`handover ${HOLDER}`)).to.include({ transactions: 4 });
      expect(await rig.run("roles")).to.include({ owner: HOLDER, pendingOwner: null });
      expect([await rolesOf(old), await rig.contract.hasRole(ROLES.admin, old)]).to.deep.equal([[], false]);
    });

    it("takes an offer back", async () => {
      await rig.contract.transferOwnership(HOLDER);
      expect((await roles("cancel")).notes.join()).to.include("keeps any role");
      expect(await rig.refusal("roles", { action: ["accept"] }, 1)).to.include("has not been offered");
    });

    it("refuses a wrong role, address, action or account", async () => {
      for (const [action, words, account] of [
        [`grant admin ${STRANGER}`, 'Move it with "handover"', 0],
        [`grant king ${STRANGER}`, '"king" is not a role', 0],
        [`grant writer:Levle ${STRANGER}`, 'no trait "Levle"', 0],
        [`handover ${HOLDER.replace("C5", "c5")}`, "fails its checksum", 0],
        ["grant minter", "is none of", 0],
        [`grant minter ${STRANGER}`, "lacks the admin role", 1],
        [`handover ${STRANGER}`, "lacks the admin role", 1],
      ] as const) {
        expect(await rig.refusal("roles", { action: action.split(" ") }, account)).to.include(words);
      }
    });
  });

  describe("nft refresh", () => {
    async function announced(ids?: string) {
      const fromBlock = (await rig.node.provider.getBlockNumber()) + 1;
      await rig.run("refresh", ids === undefined ? {} : { ids });
      return (await rig.node.provider.getLogs({ fromBlock })).flatMap(decodeLog).map((event) => event["tokens"]);
    }

    it("announces everything, or just the tokens that were named", async () => {
      expect(await announced()).to.deep.equal([{ firstId: 0n, lastId: MaxUint256 }]);
      await rig.call("burn(uint256)", 4);
      expect(await announced("3-99,1")).to.deep.equal([{ ids: [1n] }, { firstId: 3n, lastId: 6n }]);
      expect(await rig.refusal("refresh", { ids: "4" })).to.include("token 4 was burned");
      expect(await rig.refusal("refresh", {}, 1)).to.include("lacks the metadata role");
    });
  });

  describe("nft audit", () => {
    async function audit(args = {}) {
      const { stdout, failed } = await rig.attempt("audit", { json: true, ...args }, 0);
      const report = JSON.parse(stdout);
      expect(failed).to.equal(report.differences.length > 0);
      return { ...report, found: report.differences.map(({ kind, id }) => `${kind} ${id ?? ""}`.trim()) };
    }

    it("finds nothing wrong with a token that was sold or frozen", async () => {
      await rig.call("transferFrom(address,address,uint256)", rig.node.wallet().address, HOLDER, 2);
      await rig.contract.freezeTokens([1]);
      expect(await audit()).to.deep.include({
        tokens: 6,
        sampled: 6,
        found: [],
        notes: ["Frozen: 1 token.", "Held by someone other than the folder's owner: 1 token."],
      });
    });

    it("lists tokens that are missing, extra or burned, and each value once", async () => {
      await rig.run("set", { ids: "2", values: ["Level=9", "Awake=false"] });
      await rig.call("burn(uint256)", 3);
      await rig.call("mint(address,uint256)", HOLDER, 20);
      await rig.contract.setRoyalty(HOLDER, 100);
      rig.edit("tokens.jsonl", (text) => `${text}{"id":7}\n`);
      expect((await audit()).found).to.deep.equal([
        "royalty",
        "value 2",
        "value 2",
        "burned 3",
        "missing 7",
        "extra 20",
      ]);
      expect((await rig.attempt("audit", {}, 0)).stdout)
        .to.include("tokens.jsonl line 2, token 2: Level is 9 on chain, and 1 in the folder.")
        .and.include("Awake is false on chain, and unset in the folder.")
        .and.include("6 differences.");
    });

    it("finds text and traits that were not launched, also beyond its sample", async () => {
      rig.edit("tokens.jsonl", (text) => text.replace('"id":3,', '"id":3,"name":"Third",'));
      expect((await audit()).found).to.deep.equal(["presentation", "json 3"]);
      expect(await audit({ sample: "2" })).to.deep.include({ sampled: 2, found: ["presentation"] });
      rig.edit("traits.json", (text) => text.replace('"Gold"', '"Fame": {"dataType": {"type": "boolean"}}, "Gold"'));
      expect((await audit()).differences[0].message).to.include("the contract lacks Fame");
    });

    it("follows the links of every token through a gateway, sampled or not", async () => {
      rig.edit("tokens.jsonl", (text) => text.replace('"id":3,', `"id":3,"image":"ipfs://${CID}/3.png",`));
      await rig.run("launch");
      expect(await audit()).to.deep.include({ found: [], links: { checked: 6, unchecked: 1 } });
      const ipfs = await startIpfsNode();
      expect((await audit({ gateway: ipfs.url, sample: "2" }).finally(() => ipfs.close())).found).to.eql(["link 3"]);
    });
  });
});

describe("operating a hosted ERC-1155", () => {
  const ids = [1n, 2n, 5n, 2n ** 200n];
  const config = { standard: "erc1155", metadata: { mode: "hosted", uri: "https://heroes.test/{id}.json" } };
  const tokens = ids.map((id) => ({ id: String(id), amount: 3, traits: { Level: 1 } }));
  const rig = launchedOnNode(() => gameCollection({ config, tokens }));

  it("refreshes with a URI event for each id that exists", async () => {
    const fromBlock = (await rig.node.provider.getBlockNumber()) + 1;
    expect(await rig.run("refresh")).to.include({ tokens: 4, transactions: 2 });
    const logs = await rig.node.provider.getLogs({ fromBlock, topics: [keyOf("URI(string,uint256)")] });
    expect(logs.map(({ topics }) => BigInt(topics[1]!))).to.deep.equal(ids);
  });

  it("warns that a freeze does not reach the server", async () => {
    expect((await rig.run("freeze", { all: true, yes: true })).stderr).to.include("beyond the contract's reach");
  });

  it("audits supplies and URIs", async () => {
    expect((await rig.run("audit")).links).to.deep.equal({ checked: 0, unchecked: 4 });
    await rig.call("mint(address,uint256,uint256)", HOLDER, 2, 3);
    rig.edit("collection.json", (text) => text.replace("heroes.test", "moved.test"));
    expect((await rig.attempt("audit", {}, 0)).stdout)
      .to.include("its supply is 6, not 3")
      .and.include("json (4)");
  });

  it("tells each id's new URI when a launch moves the host", async () => {
    const fromBlock = (await rig.node.provider.getBlockNumber()) + 1;
    rig.edit("collection.json", (text) => text.replace("heroes.test", "moved.test"));
    await rig.run("launch");
    const logs = await rig.node.provider.getLogs({ fromBlock, topics: [keyOf("URI(string,uint256)")] });
    expect(logs.filter(({ data }) => data.includes(Buffer.from("moved.test").toString("hex")))).to.have.length(4);
    expect(await rig.run("launch")).to.include({ transactions: 0 });
  });
});

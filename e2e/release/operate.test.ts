import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { toBeHex } from "ethers";
import hre from "hardhat";
import { openCollection, readFolder } from "../../src/index.js";
import { scratchDir } from "../../test/support/formats.js";
import { serving } from "./chain.js";
import { LAUNCHED } from "./make/collections.js";
import { jsonAt, leftBy, RELEASES } from "./releases.js";

/** The values that the release set after its launch, and which the folder therefore lacks. */
const CHANGED = ["value 2 Level", "value 3 Weapon"];

for (const { commit, fixtures } of RELEASES) {
  for (const [index, name] of Object.keys(LAUNCHED).entries()) {
    describe(`the ${name} that ${commit} launched`, () => {
      const rig = leftBy(fixtures, name);
      /** Each token's JSON, as the release showed it. */
      const shown = jsonAt(fixtures, "shown", `${name}.json`);

      const show = (id: number | string) => rig.run("show", { id: String(id) });
      const valuesOf = async (id: number) =>
        Object.fromEntries((await show(id)).attributes.map(({ trait_type, value }) => [trait_type, value]));

      async function differences() {
        const audit = JSON.parse((await rig.attempt("audit", { json: true })).stdout);
        expect(audit).to.have.property("differences");
        return audit.differences.map(({ kind, id, trait, message }) => (trait ? `${kind} ${id} ${trait}` : message));
      }

      it("shows every token as the release did, and needs no new launch", async () => {
        for (const id of Object.keys(shown)) expect(await show(id)).to.deep.equal(shown[id]);
        expect(await rig.run("launch")).to.include({ address: rig.address, minted: 0, transactions: 0 });
      });

      it("opens its folder with what never went on chain", async () => {
        const { tokens } = await readFolder(rig.dir);
        expect(tokens[1]).to.deep.include({ id: 2n, extra: { dna: "a1" } });
      });

      it("launches again with more tokens, labels and traits, and keeps the old tokens as they are", async () => {
        rig.edit("traits.json", (text) => {
          const { traits } = JSON.parse(text);
          traits.Weapon.dataType.valueMappings[toBeHex(3, 32)] = "Sling";
          return JSON.stringify({ traits: { ...traits, Rank: { dataType: { type: "decimal", maxValue: 9 } } } });
        });
        const added = [
          { id: 5, name: "The Fifth", traits: { Class: "Mage", Weapon: "Sling", Level: 5, Rank: 2 } },
          { id: 6, traits: { Class: "Knight", Luck: -0.01 } },
        ];
        rig.edit("tokens.jsonl", (text) => text + added.map((token) => `${JSON.stringify(token)}\n`).join(""));
        if (name.endsWith("hosted")) await rig.run("publish");
        // New JSON must be uploaded before a public chain points at it.
        if (name.endsWith("hosted")) await rig.run("publish", { uploaded: true });

        expect(await rig.run("launch")).to.include({ address: rig.address, tokens: 6, minted: 2 });

        for (const { id, traits } of added) expect(await valuesOf(id)).to.deep.equal(traits);
        expect(await show(5)).to.include({ name: "The Fifth", description: "Bears: Sling" });
        for (const id of Object.keys(shown)) expect(await show(id)).to.deep.equal(shown[id]);
        expect(await differences()).to.deep.equal(CHANGED);
        expect(await rig.run("launch")).to.include({ transactions: 0 });
      });

      it("sets values, within the limits and freezes that the release left", async () => {
        const before = await valuesOf(1);
        const outcome = await rig.run("set", { ids: "1-4", values: ["Luck=-9.99", "Motto=Onward"] });
        expect(outcome).to.include({ changed: 6, skipped: 1 });
        expect(await valuesOf(1)).to.deep.equal({ ...before, Luck: -9.99, Motto: "Onward" });
        expect(await show(4)).to.deep.equal(shown[4]);
        expect(await rig.refusal("set", { ids: "1", values: ["Class=Mage"] })).to.contain("fixed");
      });

      it("audits what differs from the folder, and updates just that", async () => {
        expect(await differences()).to.deep.equal(CHANGED);
        expect(await rig.run("update", { file: join(rig.dir, "tokens.jsonl") })).to.include({ changed: 2 });
        expect(await valuesOf(2)).to.include({ Level: 2 });
        expect(await rig.run("audit")).to.deep.include({ tokens: 4, sampled: 4, differences: [] });
      });

      it("freezes a trait, a token and the collection", async () => {
        const setting = (ids: string, value: string) => rig.refusal("set", { ids, values: [value] });
        await rig.run("freeze", { trait: "Luck", yes: true });
        expect(await setting("1", "Luck=1")).to.contain("frozen");
        await rig.run("freeze", { tokens: "2", yes: true });
        expect(await setting("2", "Level=9")).to.contain("frozen");
        expect(await rig.run("set", { ids: "1", values: ["Level=9"] })).to.include({ changed: 1 });
        await rig.run("freeze", { all: true, yes: true });
        expect(await setting("1", "Level=10")).to.contain("frozen");
        expect(await show(2)).to.deep.equal(shown[2]);
      });

      it("lists, grants and revokes roles", async () => {
        const [admin, trainer, minter] = [0, 1, 2].map((index) => rig.node.wallet(index).address);
        const holders = async () => {
          const { owner, roles } = await rig.run("roles");
          return { owner, ...Object.fromEntries(roles.map(({ name, accounts }) => [name, accounts])) };
        };
        expect(await holders()).to.deep.include({ owner: admin, minter: [admin], "writer:Level": [trainer] });
        await rig.run("roles", { action: ["grant", "minter", minter] });
        await rig.run("roles", { action: ["revoke", "writer:Level", trainer] });
        const after = await holders();
        expect(after.minter).to.have.members([admin, minter]);
        expect(after["writer:Level"] ?? []).to.deep.equal([]);
      });

      it("exports the chain's tokens", async () => {
        const out = join(scratchDir(), "out");
        await rig.run("export", { format: "opensea", out });
        const files = readdirSync(out).filter((file) => /^\d+(\.json)?$/.test(file));
        const exported = Object.fromEntries(files.map((file) => [parseInt(file), jsonAt(out, file)]));
        expect(exported).to.deep.equal({ ...shown, 2: { ...shown[2], dna: "a1" } });
      });

      it("is served, with the pictures that the release packed", () =>
        serving(hre.config.paths.root, rig.node.url, rig.dir, async (url) => {
          const get = async (path: string) => (await fetch(url + path, { redirect: "manual" })).text();
          for (const id of Object.keys(shown)) expect(JSON.parse(await get(`/tokens/${id}`))).to.deep.equal(shown[id]);
          expect(JSON.parse(await get("/tokens?trait.Weapon=Sword")).tokens.map(({ id }) => id)).to.eql(["1", "3"]);
          expect(await get("/art/2")).to.equal(readFileSync(join(rig.dir, "art/Mage.svg"), "utf8"));
        }));

      it("is read, written and followed by the typed client", async () => {
        // A process counts an account's nonces by chain id, and each of these nodes has the same one.
        const server = rig.node.wallet(10 + index);
        for (const role of ["writer", "minter"]) await rig.run("roles", { action: ["grant", role, server.address] });
        const heroes = await openCollection(rig.dir, server);
        const first = { Class: "Knight", Weapon: "Sword", Level: 1, Luck: -2.5, Gold: 0n, Awake: false };
        expect(await heroes.traits(1n)).to.deep.equal({ ...first, Born: 1706659200 });
        expect(await heroes.changesLeft(3n, "Weapon")).to.equal(2);

        await heroes.set(1n, { Level: 7, Awake: true });
        expect(await heroes.adjust(1n, "Level", 3)).to.include({ value: 10 });
        expect(await heroes.compareAndSet(1n, "Level", 7, 50)).to.equal(null);
        await heroes.mint(rig.node.wallet(2).address, 5n, { Class: "Mage" });
        expect(await valuesOf(1)).to.include({ Level: 10, Awake: true });
        expect(await valuesOf(5)).to.deep.equal({ Class: "Mage" });

        const levels: unknown[] = [];
        for await (const page of heroes.follow({ fromBlock: heroes.firstBlock, confirmations: 1 })) {
          if (page.type !== "events") throw new Error(`Following gave a page of type ${page.type}.`);
          levels.push(...page.events.map((event) => event.type === "trait" && event.trait === "Level" && event.value));
          if (page.caughtUp) break;
        }
        expect(levels.filter(Boolean)).to.deep.equal([20, 7, 10]);
      });

      it("is relayed from the stored state: what was owed and what is new, and no more", async () => {
        const linesTo = async (to: string) => {
          const { stdout, stderr, failed } = await rig.attempt("relay", { to, once: true });
          expect(failed, stderr).to.equal(false);
          return (stdout.match(/\{.*/g) ?? []).map((line) => JSON.parse(line));
        };
        expect((await linesTo("jsonl")).map(({ id, metadata }) => [id, metadata])).to.deep.equal([["3", shown[3]]]);
        expect((await linesTo("near")).flatMap(({ data }) => data[0].token_ids)).to.have.members(["2", "3"]);
        expect(await linesTo("jsonl,near")).to.deep.equal([]);
      });

      it("knows its own links by published.json, and moves them when a picture changes", async () => {
        const [root] = Object.keys(jsonAt(rig.dir, "ipfs/published.json").images);
        // This one is then only in the release's CAR file.
        rmSync(join(rig.dir, "art/Knight.svg"));
        expect((await rig.run("publish")).images).to.include({ root, files: 2 });

        writeFileSync(join(rig.dir, "art/Mage.svg"), '<svg xmlns="http://www.w3.org/2000/svg"/>');
        const { images } = await rig.run("publish");
        expect(images).to.include({ files: 2 }).and.not.include({ root });
        expect(jsonAt(rig.dir, "collection.json").templates.image).to.equal(`ipfs://${images.root}/{trait:Class}.svg`);
      });
    });
  }
}

import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { DynamicERC721__factory } from "../../src/bindings/index.js";
import { recordPath } from "../../src/chain/deployment-record.js";
import { folderOf } from "../../test/support/folder.js";
import { listOf, scratchDir } from "../../test/support/formats.js";
import { nft } from "../../test/support/nft.js";
import { keyOf, runtimeOn, startNode, type TestNode } from "../../test/support/node.js";
import { deploySafe, summaryOf, through, type Safe } from "./safe.js";

const number = { dataType: { type: "decimal", minValue: 0, maxValue: 9999 } };
const parts = (count: number, labels: string[], config: object = {}) => ({
  traits: { Class: listOf(labels), Level: number, XP: number, Gold: number, Luck: number },
  tokens: Array.from({ length: count }, (_, index) => ({
    id: index + 1,
    traits: { Class: index < 10 ? "Ranger" : labels.at(-1), Level: 12 },
  })),
  config: { royalty: { basisPoints: 500 }, ...config },
});

describe("a collection that is handed to a Safe", () => {
  let [node, safe, dir, hot, server] = [{} as TestNode, {} as Safe, "", "", ""];
  let runtime: Awaited<ReturnType<typeof runtimeOn>>;
  const attempt = (verb: string, args: object) => nft(verb, { dir, ...args }, runtime);
  async function run(verb: string, args: object = {}) {
    const { stdout, stderr, failed } = await attempt(verb, { json: true, ...args });
    expect(failed, stdout + stderr).to.equal(false);
    return JSON.parse(stdout);
  }
  async function refusal(verb: string, args: object) {
    const { stdout, stderr, failed } = await attempt(verb, args);
    expect(failed, stdout).to.equal(true);
    return stderr;
  }
  const bySafe = (verb: string, args: object = {}) => through(safe, (flags) => run(verb, { ...args, ...flags }));
  const record = () => JSON.parse(readFileSync(recordPath(dir, node.provider.chainId), "utf8"));
  const token = () => DynamicERC721__factory.connect(record().token.address, node.provider);
  const level = (value: number) => ({ ids: "7", values: [`Level=${value}`] });

  before(async () => {
    node = await startNode();
    safe = await deploySafe(node);
    [hot, server] = [node.wallet().address, node.wallet(1).address];
    runtime = await runtimeOn(node.url, { accounts: [keyOf(0)] });
    dir = await folderOf(parts(10, ["Ranger"]));
    await run("launch");
  });
  after(() => node.close());

  it("writes no file for what is no Safe, or for a Safe without the role", async () => {
    const refused = (address: string) => refusal("set", { ...level(13), safe: address });
    expect(await refused(server)).to.include("has no code");
    expect(await refused(record().token.address)).to.include("not a Safe");
    expect(await refused("0x12")).to.include("--safe");
    expect(await refused(safe.address)).to.include(`${safe.address} may not write Level`);
    expect(await refusal("freeze", { all: true, safe: safe.address })).to.include("lacks the admin role");
    expect(await refusal("set", { ...level(13), safeDir: "x" })).to.include("goes with --safe");
    expect(existsSync(join(dir, "safe"))).to.equal(false);
  });

  it("takes ownership, the royalty and the old key's roles in one file", async () => {
    await run("roles", { action: ["grant", "writer:Level", server] });
    await run("roles", { action: ["handover", safe.address] });
    const { files, summary, again } = await bySafe("roles", { action: ["accept"] });
    expect(files).to.have.length(1);
    expect(summary).to.include("Accept ownership of the collection").and.include(`Take the minter role from ${hot}`);
    expect(again.others).to.deep.equal([{ power: "has the writer:Level role", account: server }]);
    expect([await token().owner(), (await token().royaltyInfo(0, 1))[0]]).to.deep.equal([safe.address, safe.address]);
    expect(await run("roles", { action: ["handover", safe.address] })).to.include({ transactions: 0 });
    expect(await run("audit")).to.deep.include({ differences: [] });
  });

  it("adds 500 tokens and a label, and records them only once the Safe has", async () => {
    await folderOf(parts(510, ["Ranger", "Bard"], { royalty: { basisPoints: 250 } }), dir);
    expect(await refusal("launch", {})).to.include(`--safe ${safe.address}`);
    const before = record();
    const { files } = await run("launch", { safe: safe.address });
    expect({ ...record(), proposed: 0 }).to.deep.equal({ ...before, proposed: 0 });
    const summary = summaryOf(files);
    expect(summary).to.include('adding "Bard"').and.include('Token 510: Class "Bard", Level 12');
    expect(files.length).to.be.above(1);
    expect(await safe.passes(files[1])).to.equal(false);
    await safe.run(files);
    expect(await run("launch", { safe: safe.address })).to.deep.include({ files: [], transactions: 0 });
    expect(record().manifest)
      .to.equal((await token().presentation()).manifest)
      .and.not.equal(before.manifest);
    expect(record().royalty).to.deep.equal({ receiver: safe.address, basisPoints: 250 });
    expect(await token().totalSupply()).to.equal(510n);
  });

  it("names the Safe to an account that lacks its role", async () => {
    expect(await refusal("set", level(13))).to.include(`--safe ${safe.address}`);
    expect(await refusal("freeze", { all: true })).to.include(`--safe ${safe.address}`);
  });

  it("does not let an older plan undo a newer one", async () => {
    const safeDir = scratchDir();
    const { files: kept } = await run("set", { ...level(14), safe: safe.address, safeDir });
    const { stdout } = await attempt("set", { ...level(14), safe: safe.address, safeDir });
    expect(stdout).to.include("1 value would change").and.include(kept[0]);
    const { files: replaced } = await run("set", { ...level(15), safe: safe.address });
    expect(await run("set", { ...level(16), safe: safe.address, dryRun: true })).to.deep.include({ files: [] });
    expect([await safe.passes(kept[0]), existsSync(replaced[0])]).to.deep.equal([true, true]);
    expect((await bySafe("set", level(13))).summary).to.include("Level of token 7: 12 to 13");
    expect(await safe.passes(kept[0])).to.equal(false);
    expect(readdirSync(join(dir, "safe"))).to.deep.equal(["old"]);
  });

  it("applies a sheet of 2,000 changes", async () => {
    const file = join(scratchDir(), "changes.csv");
    const rows = Array.from({ length: 500 }, (_, at) => [at + 1, at + 20, at * 3, at * 7, at * 11].join());
    writeFileSync(file, ["id,Level,XP,Gold,Luck", ...rows].join("\n"));
    const { planned, summary, again } = await bySafe("update", { file });
    expect([planned.changed, again.unchanged]).to.deep.equal([2000, 2000]);
    expect(summary.match(/ of token \d+: /g)).to.have.length(2000);
    expect(summary).to.include("Gold of token 3: unset to 14");
  });

  it("freezes a trait, lowers a limit, revokes a role and announces", async () => {
    expect((await bySafe("freeze", { trait: "XP" })).summary).to.include("FOR GOOD: freeze XP");
    const traits = () => readFileSync(join(dir, "traits.json"), "utf8");
    const [before, limit] = [traits(), { trait: "Gold", changes: "3" }];
    await run("freeze", { ...limit, safe: safe.address });
    expect(traits()).to.equal(before);
    await bySafe("freeze", limit);
    expect(traits()).not.to.equal(before);
    await bySafe("roles", { action: ["revoke", "writer:Level", server] });
    await safe.run((await run("refresh", { safe: safe.address })).files);
  });

  it("announces a hosted document once, which only the record can tell", async () => {
    const hosted = { blueprint: ["Level", "Class"], metadata: { traitsUri: "https://heroes.test/traits.json" } };
    dir = await folderOf(parts(2, ["Ranger"], hosted));
    await bySafe("launch");
    expect(record().blueprintDecoder.address).to.equal(await token().blueprintDecoder());
    const path = join(dir, "traits.json");
    writeFileSync(path, readFileSync(path, "utf8").replace('"Level": {', '"Level": { "validateOnSale": "requireEq",'));
    const { files } = await run("launch", { safe: safe.address });
    expect(summaryOf(files)).to.include("Show tokens by");
    await safe.run(files);
    // A later file moves the sequencer on before the record is read again.
    await safe.run((await run("refresh", { safe: safe.address })).files);
    expect(await run("launch", { safe: safe.address })).to.deep.include({ files: [] });
  });
});

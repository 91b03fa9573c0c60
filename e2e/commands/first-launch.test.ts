import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect } from "chai";
import { id as keyOf, toBeHex } from "ethers";
import { editFolder, folderOf } from "../../test/support/folder.js";
import { HOLDER, putFiles, scratchDir } from "../../test/support/formats.js";
import { sourceOf } from "../../test/support/importing.js";
import { nft } from "../../test/support/nft.js";
import { runtimeOn, startNode, type TestNode } from "../../test/support/node.js";
import { launchedOnNode } from "../../test/support/operating.js";

describe("a first launch on a public chain", () => {
  const REFUSER = "0x1111111111111111111111111111111111111111";
  let node: TestNode;
  let run: (verb: string, args: object) => ReturnType<typeof nft>;
  before(async () => {
    node = await startNode({ chainId: 11155111 });
    await node.rpc("hardhat_setCode", REFUSER, "0x5f5ffd");
    const runtime = await runtimeOn(node.url);
    run = (verb, args) => nft(verb, { ...(verb !== "audit" && { confirmations: "1" }), ...args }, runtime);
  });
  after(() => node.close());
  const launch = async (args: object) => {
    const { stdout, stderr, failed } = await run("launch", { json: true, ...args });
    expect(failed, stderr).to.equal(false);
    return { ...JSON.parse(stdout), stderr };
  };

  it("stops on images that were never uploaded, of which check, audit and freeze warn too", async () => {
    const dir = await folderOf({ config: { templates: { image: "art/{id}.png" } }, tokens: [{ id: 1 }] });
    putFiles(dir, { "art/1.png": "png" });
    expect((await nft("publish", { dir, uploaded: true })).stderr).to.include("--uploaded does not cover them");
    const warning = "no upload of it is on record";
    expect(await run("launch", { dir }))
      .to.include({ failed: true })
      .and.property("stderr")
      .include(warning);
    await launch({ dir, acceptWarnings: true });
    const said = async () => [
      (await nft("check", { dir })).stderr,
      (await run("audit", { dir })).stderr,
      (await run("freeze", { dir, all: true, dryRun: true })).stderr,
    ];
    for (const text of await said()) expect(text).to.include(warning);
    await nft("publish", { dir, uploaded: true });
    await nft("publish", { dir });
    for (const text of await said()) expect(text).to.not.match(/Warning|Error/);
  });

  it("mints no more than --max-mints in a transaction", async () => {
    const dir = await folderOf({
      config: { standard: "erc721a" },
      tokens: Array.from({ length: 50 }, (_, id) => ({ id })),
    });
    for (const maxMints of ["0", "2.5", "many", ""])
      expect((await run("launch", { dir, maxMints })).stderr).to.include("--max-mints takes a whole number");
    const { steps } = await launch({ dir, maxMints: "20", dryRun: true });
    expect(steps.at(-1)).to.include({ step: "Minting", transactions: 3 });
    const { address } = await launch({ dir, maxMints: "20" });
    const mints = await node.provider.getLogs({
      address,
      fromBlock: 0,
      topics: [keyOf("Transfer(address,address,uint256)")],
    });
    const sizes = [...Map.groupBy(mints, (log) => log.transactionHash).values()].map((logs) => logs.length);
    expect(sizes).to.deep.equal([20, 20, 10]);
  });

  for (const [standard, left] of Object.entries({ erc721: [2, 4], erc721a: [2, 3, 4], erc1155: [2, 4] })) {
    it(`names who cannot take an ${standard}, goes on without them, and mints theirs later`, async () => {
      const tokens = [1, 2, 3, 4].map((id) => ({ id, owner: id % 2 === 0 ? REFUSER : HOLDER, traits: { Level: id } }));
      const dir = await folderOf({ config: { standard }, tokens });
      expect((await run("launch", { dir })).stderr)
        .to.include(`token 2 (${REFUSER})`)
        .and.include("--skip-refused");
      const { minted, skipped, stderr } = await launch({ dir, skipRefused: true });
      expect([minted, skipped.map(({ id }: { id: number }) => id)]).to.deep.equal([4 - left.length, left]);
      expect(stderr).to.include(REFUSER);
      expect(await launch({ dir, skipRefused: true })).to.include({ transactions: 0 });
      await editFolder(dir, (collection) => collection.tokens.forEach((token) => (token.owner = HOLDER)));
      expect(await launch({ dir })).to.include({ minted: left.length });
      expect(await run("audit", { dir })).to.include({ failed: false });
    });
  }
});

describe("a launched folder", () => {
  const rig = launchedOnNode();

  it("passes an audit that ignores what a game changed, and no other difference", async () => {
    await rig.contract.setTrait(1, keyOf("Level"), toBeHex(7, 32));
    expect((await rig.attempt("audit", {}, 0)).stdout).to.include("--ignore changeable");
    for (const ignore of ["changeable", "Level,Gold"])
      expect(await rig.run("audit", { ignore })).to.include({ ignored: 1 });
    await rig.refusal("audit", { ignore: "Gold" });
    expect(await rig.refusal("audit", { ignore: "Levle" })).to.include('no trait "Levle"');
    rig.edit("tokens.jsonl", (text) => text.replace("Knight", "Ranger"));
    await rig.refusal("audit", { ignore: "changeable" });
  });

  for (const [file, from, to, message] of [
    ["collection.json", '"HERO"', '"ZERO"', "the symbol is"],
    ["traits.json", '"maxValue": 99', '"maxValue": 98', "Level has other bounds"],
    ["traits.json", '"Water"', '"Ice"', "another meaning"],
    ["traits.json", '"fixed"', '"dynamic"', "cannot become more changeable"],
    ["traits.json", '"Gold"', '"Silver"', "cannot be removed"],
  ] as const) {
    it(`fails check, as it would launch, once ${from} is ${to}`, async () => {
      await rig.run("check");
      rig.edit(file, (text) => text.replace(from, to));
      for (const verb of ["check", "launch"]) expect(await rig.refusal(verb)).to.include(message);
    });
  }

  it("passes check with an edit that a launch takes", async () => {
    rig.edit("traits.json", (text) => text.replace('"mutability": 2', '"mutability": 1'));
    for (const verb of ["check", "launch", "check"]) await rig.run(verb);
  });
});

describe("a newcomer's slip", () => {
  const cli = (...args: string[]) =>
    promisify(execFile)(process.execPath, ["node_modules/hardhat/dist/src/cli.js", "nft", ...args]).catch(
      (error) => error,
    );

  it("is told to import a file, into a folder of another name", async () => {
    const dir = sourceOf({ "pets.csv": "id\n1\n" });
    expect((await nft("launch", { dir })).stderr).to.include(`nft import ${dir} --out collections/pets"`);
    const absent = join(scratchDir(), "pets");
    expect((await nft("launch", { dir: absent })).stderr).to.include(`--out ${absent}`);
  });

  it("is told which argument is missing, and gets help with no type names", async () => {
    const { stderr, code } = await cli("show", "heroes");
    expect([code, stderr]).to.deep.equal([
      1,
      "Error: <id> is missing. The token's id.\nUsage: npx hardhat nft show <dir> <id> (--help lists the flags)\n",
    ]);
    expect((await cli("import", "--help")).stdout)
      .to.include("[--out <value>]")
      .and.not.include("STRING");
  });

  it("is told how to start a local node", async () => {
    const node = await startNode();
    await node.close();
    const { stderr } = await nft("launch", { dir: await folderOf() }, await runtimeOn(node.url));
    expect(stderr).to.include("does not answer").and.include("npx hardhat node");
  });
});

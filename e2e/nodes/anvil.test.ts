import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { Wallet } from "ethers";
import { openCollection } from "../../src/chain/client/index.js";
import { scratchDir } from "../../test/support/formats.js";
import { asUsersFindIt, keyOf } from "../../test/support/node.js";
import { commandsOn, heroesFolder } from "../../test/support/user-launch.js";
import { startAnvil } from "./anvil.js";

describe("a collection's life on anvil, with timed blocks", function () {
  this.bail(true);
  let anvil: Awaited<ReturnType<typeof startAnvil>>;
  let cli: Awaited<ReturnType<typeof commandsOn>>;
  let dir: string;
  before(async () => {
    anvil = await startAnvil("--block-time", "0.25", "--chain-id", "11155111");
    cli = await commandsOn((await asUsersFindIt(anvil)).url);
    dir = await heroesFolder(10);
  });
  after(() => anvil.close());

  const run = (verb: string, args = {}) => cli.run(verb, { dir, ...args });
  const levelOf = async (id: number) => (await (await openCollection(dir, anvil.provider)).traits(id)).Level;

  it("launches, and launches 60 more tokens, as the dry runs foretold", async () => {
    expect(await cli.launchAsForetold(dir)).to.include({ minted: 10 });
    expect(await cli.launchAsForetold(await heroesFolder(70, dir))).to.include({ minted: 60 });
    expect(await run("audit")).to.deep.include({ tokens: 70, differences: [] });
  });

  it("sets and updates values", async () => {
    expect(await run("set", { ids: "1-5", values: ["Level=80"] })).to.include({ changed: 5 });
    const file = join(scratchDir(), "changes.csv");
    writeFileSync(file, "id,Level\n6,81\n70,82\n");
    expect(await run("update", { file })).to.include({ changed: 2 });
    expect([await levelOf(5), await levelOf(6), await levelOf(70)]).to.deep.equal([80, 81, 82]);
  });

  it("grants a role, with which the typed client writes", async () => {
    const writer = new Wallet(keyOf(1), anvil.provider);
    await run("roles", { action: ["grant", "writer", writer.address] });
    expect((await run("roles")).roles.find(({ name }) => name === "writer").accounts).to.include(writer.address);
    const heroes = await openCollection(dir, writer);
    const writes = await Promise.all([1, 2].map((delta) => heroes.adjust(1, "Level", delta)));
    expect(writes.map(({ value }) => value)).to.deep.equal([81, 83]);
  });

  it("freezes a token", async () => {
    expect(await run("freeze", { tokens: "2", yes: true })).to.include({ transactions: 1 });
    const { failed, stderr } = await cli.attempt("set", { dir, ids: "2", values: ["Level=3"] });
    expect([failed, /frozen/.test(stderr)], stderr).to.deep.equal([true, true]);
  });

  it("exports and relays what the chain holds", async () => {
    const out = join(scratchDir(), "heroes.csv");
    await run("export", { format: "csv", out });
    expect(readFileSync(out, "utf8")).to.match(/^70,.*\b82\b/m);
    const { stdout, stderr, failed } = await cli.attempt("relay", {
      dir,
      json: false,
      once: true,
      all: true,
      confirmations: "1",
    });
    expect(failed, stderr).to.equal(false);
    const lines = stdout.split("\n").filter((line) => line.startsWith("{"));
    expect(lines).to.have.length(70);
    expect(lines.filter((line) => line.includes('"value":83'))).to.have.length(1);
  });
});

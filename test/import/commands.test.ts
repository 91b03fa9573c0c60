import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { readFolder } from "../../src/collection/folder.js";
import { putFiles, scratchDir, snapshot } from "../support/formats.js";
import { sourceOf } from "../support/importing.js";
import { nft } from "../support/nft.js";

const heroes = (level = 3) =>
  sourceOf({ "heroes.csv": `id,image,Items,Level\n1,ipfs://NewUriToReplace/1,Rope/\u001b[2J,${level}\n` });

async function importedFolder(): Promise<string> {
  const out = join(scratchDir(), "out");
  await nft("import", { source: heroes(), out });
  return out;
}

describe("nft import", () => {
  it("writes a folder that reads back, with the table on standard output and notes on standard error", async () => {
    const out = join(scratchDir(), "out");
    const { stdout, stderr, failed } = await nft("import", { source: heroes(), out, split: "Items=/", symbol: "HERO" });
    expect(failed).to.equal(false);
    expect(stdout)
      .to.match(/Level +number/)
      .and.include("estimated without a chain")
      .and.not.include("\u001b");
    expect(stderr).to.include('Note: "Items" repeats').and.include("Warning: ");
    const { config, tokens } = await readFolder(out);
    expect(config).to.include({ name: "Heroes", symbol: "HERO", standard: "erc721" });
    expect(tokens[0]!.traits.get("Items 1")).to.equal("Rope");
  });

  it("prints one JSON document under --json", async () => {
    const { stdout } = await nft("import", { source: heroes(), out: scratchDir(), standard: "erc1155", json: true });
    expect(JSON.parse(stdout))
      .to.include({ tokens: 1, standard: "erc1155" })
      .and.include.keys("traits", "notes", "estimatedGas");
  });

  it("writes nothing for bad input", async () => {
    const out = join(scratchDir(), "out");
    const { stderr, failed } = await nft("import", { source: sourceOf({ "a.csv": "id\n1\n1\n" }), out });
    expect([failed, existsSync(out)]).to.deep.equal([true, false]);
    expect(stderr).to.match(/^Error: a\.csv line 3, token 1: .*\n$/);
  });

  it("asks for --out and for a known standard", async () => {
    expect((await nft("import", { source: heroes() })).stderr).to.include("--out <dir>");
    expect((await nft("import", { source: heroes(), out: scratchDir(), standard: "erc20" })).stderr).to.include(
      "--standard takes",
    );
  });

  it("replaces a folder that is as it left it", async () => {
    const out = await importedFolder();
    expect((await nft("import", { source: heroes(9), out })).failed).to.equal(false);
    expect(readFileSync(join(out, "tokens.jsonl"), "utf8")).to.include('"Level":9');
  });

  const CHANGES: Record<string, (dir: string) => void> = {
    "has been edited": (dir) => appendFileSync(join(dir, "tokens.jsonl"), '{"id":2}\n'),
    "has been launched": (dir) => putFiles(dir, { "deployments/1.json": "{}" }),
  };
  for (const [state, change] of Object.entries(CHANGES)) {
    it(`replaces a folder that ${state} only under --force`, async () => {
      const out = await importedFolder();
      change(out);
      const before = snapshot(out);
      expect((await nft("import", { source: heroes(9), out })).stderr)
        .to.include(state)
        .and.include("--force");
      expect(snapshot(out)).to.deep.equal(before);
      await nft("import", { source: heroes(9), out, force: true });
      expect(readFileSync(join(out, "tokens.jsonl"), "utf8")).to.include('"Level":9');
    });
  }

  it("leaves alone files that it did not write", async () => {
    const out = scratchDir();
    putFiles(out, { "traits.json": "mine" });
    expect((await nft("import", { source: heroes(), out })).stderr).to.include("holds files that no import wrote");
    expect(snapshot(out)).to.deep.equal({ "traits.json": "mine" });
  });
});

describe("nft check", () => {
  it("prints the table and the warnings of a valid folder", async () => {
    const { stdout, stderr, failed } = await nft("check", { dir: await importedFolder() });
    expect(failed).to.equal(false);
    expect(stdout)
      .to.include("is valid")
      .and.match(/Level +number +1 +3 +0 to 254 +8/);
    expect(stderr).to.include("looks like a placeholder");
  });

  it("fails, naming the line, the token and the trait", async () => {
    const dir = await importedFolder();
    appendFileSync(join(dir, "tokens.jsonl"), '{"id":2,"traits":{"Level":300}}\n');
    const { stderr, failed } = await nft("check", { dir });
    expect(failed).to.equal(true);
    expect(stderr).to.equal("Error: tokens.jsonl line 2, token 2: Level 300 is above its maximum of 254.\n");
  });
});

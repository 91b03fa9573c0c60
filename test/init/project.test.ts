import { rejects } from "node:assert/strict";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { expect } from "chai";
import { readFolder } from "../../src/collection/folder.js";
import { initProject } from "../../src/init/project.js";

describe("traitkit init", () => {
  let dir: string;
  beforeEach(() => (dir = mkdtempSync(join(tmpdir(), "traitkit-init-"))));
  afterEach(() => rmSync(dir, { recursive: true }));

  const read = (path: string) => readFileSync(join(dir, path), "utf8");
  const manifest = (folder = ".") => JSON.parse(read(join(folder, "package.json")));
  const listing = () => readdirSync(dir, { recursive: true }).sort();
  function given(files: Record<string, string>): void {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(dir, path)), { recursive: true });
      writeFileSync(join(dir, path), text);
    }
  }

  it("makes a new folder with a valid collection that names the project's contract", async () => {
    await initProject(join(dir, "games", "Space Cats!"));
    const { name, type, devDependencies } = manifest("games/Space Cats!");
    expect([name, type]).to.deep.equal(["space-cats", "module"]);
    expect(resolve(dir, "games/Space Cats!", devDependencies.traitkit.replace("file:", ""))).to.equal(resolve("."));
    const { config } = await readFolder(join(dir, "games/Space Cats!/collections/starter"));
    expect(read(`games/Space Cats!/contracts/${config.contract}.sol`)).to.include(`contract ${config.contract} is`);
  });

  it("pins Node, and the compiler that its config names", async () => {
    await initProject(dir);
    const { node, solc } = manifest().devDependencies;
    expect(node).to.match(/^24\.\d+\.\d+$/);
    expect(read("hardhat.config.ts")).to.include(`version: "${solc}"`);
  });

  it("writes nothing the second time", async () => {
    const { written } = await initProject(dir);
    expect(await initProject(dir)).to.deep.include({ written: [], kept: written });
  });

  it("keeps the user's files, and says what they should gain", async () => {
    const files = {
      "README.md": "mine",
      ".gitignore": "node_modules/\r\nartifacts\r\n",
      "hardhat.config.mjs": "export default {};",
      "collections/starter/tokens.jsonl": "mine too",
    };
    given(files);
    const { kept, notes } = await initProject(dir);
    for (const [path, text] of Object.entries(files)) expect(read(path)).to.equal(text);
    expect(kept).to.have.members(["README.md", ".gitignore", "hardhat.config.mjs", "collections/starter"]);
    expect(listing()).to.not.include("hardhat.config.ts").and.not.include("collections/starter/traits.json");
    expect(notes).to.include("Add to .gitignore: cache coverage types *.journal* *.relay* .env");
    expect(notes.join()).to.include("Add the plugin and its compilerSettings to hardhat.config.mjs");
  });

  it("does not write through a link that leads nowhere", async () => {
    symlinkSync(join(dir, "elsewhere"), join(dir, "README.md"));
    expect((await initProject(dir)).kept).to.deep.equal(["README.md"]);
    expect(listing()).to.not.include("elsewhere");
  });

  it("adds to a package.json, and keeps its values, order and indentation", async () => {
    const before = {
      version: "2.0.0",
      scripts: { start: "vite" },
      type: "module",
      dependencies: { traitkit: "github:team/traitkit", ethers: "6.15.0" },
      allowScripts: { esbuild: false },
    };
    given({ "package.json": JSON.stringify(before, null, "\t"), "main.js": "" });
    const { kept } = await initProject(dir);
    const after = manifest();
    expect(after).to.deep.include({ dependencies: before.dependencies, allowScripts: { node: true, esbuild: false } });
    expect(after.scripts).to.include({ start: "vite" }).and.have.property("test");
    expect(after.devDependencies).to.include.keys("hardhat").and.not.have.any.keys("traitkit", "ethers");
    expect(read("package.json")).to.match(/^\{\n\t"version": "2.0.0",\n\t"scripts"/);
    expect(kept.join()).to.include("the start script").and.include("the version of ethers");
  });

  it("replaces the placeholders of npm init", async () => {
    const scripts = { test: 'echo "Error: no test specified" && exit 1' };
    given({ "package.json": JSON.stringify({ type: "commonjs", scripts }), "node_modules/a/index.js": "" });
    await initProject(dir);
    expect(manifest().type).to.equal("module");
    expect(manifest().scripts.test).to.include("hardhat test");
  });

  for (const [what, files, message] of [
    ["a package.json that is not JSON", { "package.json": "{" }, "package.json cannot be read"],
    ["a package.json of the wrong shape", { "package.json": '{"scripts":[]}' }, "scripts"],
    ["a CommonJS project", { "package.json": "{}", "lib/server.js": "" }, "which could break"],
    ["a file where a folder must be", { test: "" }, "test is not a folder"],
  ] as const) {
    it(`refuses ${what}, and writes nothing`, async () => {
      given(files);
      const before = listing();
      await rejects(initProject(dir), new RegExp(message));
      expect(listing()).to.deep.equal(before);
    });
  }
});

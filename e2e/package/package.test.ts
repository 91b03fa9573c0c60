// The package as a stranger meets it: packed, installed outside the checkout, and run from the machine's own Node.
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { buildSync } from "esbuild";
import { openProvider } from "../../src/rpc/provider.js";
import { run, userEnvironment, withServer } from "./shell.js";

const checkout = resolve(import.meta.dirname, "../..");
const jsonAt = (...path: string[]) => JSON.parse(readFileSync(join(...path), "utf8"));
const filesIn = (dir: string) => readdirSync(dir, { recursive: true, encoding: "utf8" });

describe(`the package, from Node ${run(checkout, userEnvironment({}), "node", "--version").trim()}`, function () {
  this.timeout(900_000);
  const scratch = mkdtempSync(join(tmpdir(), "traitkit-package-"));
  const [host, project, cache] = [join(scratch, "host"), join(scratch, "my project"), join(scratch, "cache")];
  const installed = join(host, "node_modules", "traitkit");
  const env = userEnvironment({ XDG_CACHE_HOME: cache, npm_config_prefer_offline: "true" });
  const tarball = `traitkit-${jsonAt(checkout, "package.json").version}.tgz`;

  before(() => {
    run(checkout, env, "npm", "pack", "--pack-destination", scratch);
    mkdirSync(host);
    writeFileSync(join(host, "package.json"), '{ "type": "module" }');
    run(host, env, "npm", "install", `../${tarball}`);
  });
  after(() => rmSync(scratch, { recursive: true, force: true }));

  describe("installed", () => {
    it("has the Solidity sources, and no mock or test", () => {
      const files = filesIn(installed).filter((file) => !file.startsWith("node_modules"));
      expect(files).to.include("contracts/presets/DynamicERC721.sol");
      expect(
        files.filter((file) => /mocks|bindings.*examples|\.t\.sol$|^(test|e2e|bench|indexer)/.test(file)),
      ).to.deep.equal([]);
    });

    it("has every Solidity file that its contracts import", () => {
      const lacking = filesIn(join(installed, "contracts"))
        .filter((file) => file.endsWith(".sol"))
        .flatMap((file) => {
          const path = join(installed, "contracts", file);
          const imports = [...readFileSync(path, "utf8").matchAll(/^import\b[^"]*"(.+)";/gm)].map(([, name]) => name!);
          return imports.map((name) => (name.startsWith(".") ? join(path, "..", name) : join(installed, "..", name)));
        })
        .filter((path) => !existsSync(path));
      expect(lacking).to.deep.equal([]);
    });

    it("brings in neither Hardhat nor a test partner", () => {
      const names = Object.keys(jsonAt(host, "package-lock.json").packages);
      expect(names.filter((name) => /hardhat|nomicfoundation|seaport|imtbl|tableland|ponder|solady/.test(name))).to.be
        .empty;
    });

    it("loads every module but the plugin's", () => {
      const modules = filesIn(join(installed, "dist")).filter((file) => /^(?!plugin|init\/cli).*\.js$/.test(file));
      expect(modules).to.include("index.js");
      const script = `for (const file of ${JSON.stringify(modules)}) await import("./dist/" + file);`;
      run(installed, env, "node", "--input-type=module", "--eval", script);
    });

    it("bundles traitkit/browser and traitkit/abis for a page, with no shim", () => {
      const contents = 'export { openCollectionAt } from "traitkit/browser"; export * from "traitkit/abis";';
      const stdin = { contents, resolveDir: host };
      const { outputFiles } = buildSync({ stdin, bundle: true, format: "esm", platform: "browser", write: false });
      expect(outputFiles[0]!.text).to.include("openCollectionAt").and.include("erc1155Abi");
    });

    it("type-checks and runs a program that uses the library and the bindings", () => {
      copyFileSync(join(import.meta.dirname, "consumer.ts"), join(host, "consumer.ts"));
      const tsc = join(checkout, "node_modules/typescript/bin/tsc");
      run(host, env, "node", tsc, "--strict", "--module", "nodenext", "--target", "es2022", "consumer.ts");
      const { uri, ...found } = JSON.parse(run(host, env, "node", "consumer.js"));
      expect(found).to.deep.equal({ tokens: 3, age: "7", isRefused: true, selector: "0x2bf453e3" });
      expect(uri).to.match(/^ipfs:\/\/bafy/);
    });
  });

  describe("a new project", () => {
    const hardhat = (...args: string[]) => run(project, env, "npx", "--no", "--", "hardhat", ...args);
    // Not through npx, which would leave the server running when it is stopped.
    const hardhatServer = (...args: string[]): [string, ...string[]] => [
      join(project, "node_modules/.bin/node"),
      "node_modules/.bin/hardhat",
      ...args,
      ...["--port", "0"],
    ];
    before(() => run(host, env, "npx", "--no", "traitkit", "init", project));

    it("depends on the tarball that Traitkit was installed from", () => {
      expect(jsonAt(project, "package.json").devDependencies.traitkit).to.equal(`file:../${tarball}`);
    });

    it("launches with npm start, and downloads no compiler", () => {
      expect(run(project, env, "npm", "start")).to.match(/Launched 6 tokens at 0x[0-9a-fA-F]{40}/);
      expect((existsSync(cache) ? filesIn(cache) : []).filter((file) => /solc|soljson|list\.json/.test(file))).to.be
        .empty;
    });

    it("passes npm test", () => {
      expect(run(project, env, "npm", "test")).to.match(/\b4 passing/);
    });

    it("launches the production build on hardhat node, though the tests left a quick one", async () => {
      const artifact = () => jsonAt(project, "artifacts/contracts/MyCollection.sol/MyCollection.json");
      const quick = artifact();
      await withServer(project, env, hardhatServer("node", "--hostname", "127.0.0.1"), async (url) => {
        const config = readFileSync(join(project, "hardhat.config.ts"), "utf8");
        const node = `networks: { mine: { type: "http", url: "${url}" },`;
        writeFileSync(join(project, "hardhat.config.ts"), config.replace("networks: {", node));
        const { address } = JSON.parse(hardhat("nft", "launch", "collections/starter", "--network", "mine", "--json"));
        hardhat("build", "--build-profile", "production");
        const provider = await openProvider(url);
        const code = await provider.getCode(address).finally(() => provider.destroy());
        // The artifact has zeros for the registrar's address.
        const registrar = /7f0{24}[0-9a-f]{40}/g;
        const [sent, built, tested] = [code, artifact().deployedBytecode, quick.deployedBytecode].map((each) =>
          each.replace(registrar, ""),
        );
        expect(sent).to.equal(built).and.not.equal(tested);
      });
      rmSync(join(project, "collections/starter/deployments"), { recursive: true });
    });

    it("type-checks", () => {
      run(project, env, "npx", "--no", "tsc");
    });

    it("imports and launches a collection that has no contract of its own", () => {
      writeFileSync(join(project, "items.csv"), "id,name,Power\n1,Axe,3\n2,Bow,5\n");
      hardhat("nft", "import", "items.csv", "--out", "collections/items");
      expect(JSON.parse(hardhat("nft", "launch", "collections/items", "--json")).tokens).to.equal(2);
    });

    it("serves the gallery with its files", async () => {
      await withServer(project, env, hardhatServer("nft", "serve", "collections/starter"), async (url) => {
        const page = await (await fetch(url)).text();
        const files = [...page.matchAll(/(?:src|href)="([^"]+\.(?:js|css))"/g)].map(([, path]) => path!);
        expect(files).to.not.be.empty;
        for (const file of files) expect((await fetch(new URL(file, url))).status, file).to.equal(200);
      });
    });

    it("builds the code that the bindings deploy, so that an explorer can verify it", async () => {
      const files = ["presets/DynamicERC721.sol", "metadata/TraitRenderer.sol"].map(
        (file) => `traitkit/contracts/${file}`,
      );
      const config = readFileSync(join(project, "hardhat.config.ts"), "utf8");
      const named = config.replace("solidity: {", `solidity: { npmFilesToBuild: ${JSON.stringify(files)},`);
      writeFileSync(join(project, "hardhat.config.ts"), named);
      hardhat("build");

      const bindings = await import(pathToFileURL(join(installed, "dist/bindings/index.js")).href);
      for (const file of files) {
        const name = basename(file, ".sol");
        const [built, shipped] = [jsonAt(project, "artifacts", file, `${name}.json`), bindings[`${name}__factory`]];
        expect(built.bytecode, name).to.equal(shipped.bytecode);
      }
    });
  });
});

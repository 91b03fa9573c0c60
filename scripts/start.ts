// `npm start`: launches the example heroes on the embedded chain and levels up and rearms one.
// `npm start -- <file or folder> [flags of nft import]`: imports your own data and launches that.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { id as keyOf, toBeHex } from "ethers";
import hre from "hardhat";
import { DynamicERC721__factory } from "../src/bindings/index.js";
import { launchCollection } from "../src/chain/launch/index.js";
import { dataUriText } from "../src/common/data-uri.js";
import { parseJson } from "../src/common/json.js";
import { grouped } from "../src/common/text.js";
import { connect } from "../src/plugin/connection.js";
import { billText } from "../src/plugin/cost-report.js";
import { tokenText } from "../src/plugin/token-text.js";

const [source, ...flags] = process.argv.slice(2);
if (source === undefined) await levelUpAHero();
else launchOwn(resolve(process.env.INIT_CWD ?? "", source));

async function levelUpAHero(): Promise<void> {
  const { signer, close } = await connect(hre, { signer: true });
  const launched = await launchCollection("examples/heroes", signer, { temporary: true });
  console.log(`Launched ${launched.tokens} heroes on the embedded chain, at ${launched.address}.`);
  console.log(billText(launched, false));

  const heroes = DynamicERC721__factory.connect(launched.address, signer);
  const hero = async (): Promise<string> => tokenText(parseJson(dataUriText(await heroes.tokenURI(7)) ?? ""));
  console.log(`\nHero 7 before:\n${await hero()}`);

  const level = BigInt(await heroes.getTraitValue(7, keyOf("Level"))) + 1n;
  const receipt = await (await heroes.setTrait(7, keyOf("Level"), toBeHex(level, 32))).wait();
  console.log(`\nsetTrait(7, Level, ${level}) used ${grouped(receipt?.gasUsed ?? 0)} gas.`);
  const longsword = 1;
  await (await heroes.setTrait(7, keyOf("Weapon"), toBeHex(longsword, 32))).wait();
  console.log("setTrait(7, Weapon, Longsword) puts another layer into its picture.");
  console.log(`\nHero 7 after, drawn anew:\n${await hero()}`);
  console.log(
    '\nSee them all with "npx hardhat nft serve examples/heroes", or try "npm start -- <your file or folder>".',
  );
  await close();
}

function launchOwn(path: string): void {
  if (existsSync(join(path, "tokens.jsonl"))) return void nft("launch", path);
  const scratch = mkdtempSync(join(tmpdir(), "traitkit-"));
  const dir = join(scratch, "collection");
  const isLaunched = nft("import", path, "--out", dir, ...flags) && nft("launch", dir);
  rmSync(scratch, { recursive: true });
  if (isLaunched) console.log(`\nThat folder was temporary. To keep one: npx hardhat nft import ${source} --out <dir>`);
}

function nft(...args: string[]): boolean {
  const cli = join("node_modules", "hardhat", "dist", "src", "cli.js");
  process.exitCode = spawnSync(process.execPath, [cli, "nft", ...args], { stdio: "inherit" }).status ?? 1;
  return process.exitCode === 0;
}

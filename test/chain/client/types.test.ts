import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { expect } from "chai";
import { id as keyOf } from "ethers";
import ts from "typescript";
import { writeFolder } from "../../../src/collection/folder.js";
import { listOf, putFiles, sampleCollection, scratchDir } from "../../support/formats.js";
import { nft } from "../../support/nft.js";
import { gameCollection } from "../../support/operating.js";

const LABELS = [
  ...['"; export const x = 1; //', "*/ a\nb\u2028c", "SPDX-License-Identifier: GPL", "\u202eevil", "${x}\\", "@dev"],
  ...["Blue hat", "blue-hat", "Épée", "剣", "盾", "", "3D"],
];
const ODD_TRAITS = {
  Hat: listOf(LABELS),
  "Hat Epee": { dataType: { type: "boolean" } },
  "1 */\n'odd'": { dataType: { type: "decimal", signed: true } },
  名前: { dataType: { type: "string" } },
  new: listOf([]),
};

/** A line that ends in `// error` must not compile, and every other must. */
const USE = `
import type { Signer } from "ethers";
import { openCollection } from ${JSON.stringify(resolve("src/chain/client/index.js"))};
import type { HeroTraits } from "./HeroTraits.js";
import type { OddTraits } from "./OddTraits.js";
type Same<A, B> = [A, B] extends [B, A] ? true : false;
export async function use(signer: Signer) {
  const heroes = await openCollection<HeroTraits>("heroes", signer);
  await heroes.set(7n, { Level: 12, Class: "Ranger", Weapon: null, Born: new Date(), Gold: 5, Stake: "1.5", Motto: "" });
  await heroes.set(7n, { Levle: 12 }); // error
  await heroes.set(7n, { Class: "Rangr" }); // error
  await heroes.set(7n, { Class: "Bow" }); // error
  await heroes.set(7n, { Level: "high" }); // error
  await heroes.set(7n, { Level: null }); // error
  await heroes.set(7n, { Motto: 5 }); // error
  await heroes.set(7n, { Awake: 1 }); // error
  await heroes.setMany([[1n, { Weapon: "Bow" }]]);
  await heroes.setMany([[1n, { Weapon: "Axe" }]]); // error
  await heroes.mint("", 1n, { Clas: "Knight" }); // error
  await heroes.compareAndSet(1n, "Weapon", undefined, "Bow");
  await heroes.compareAndSet(1n, "Weapon", "Fire", "Bow"); // error
  await heroes.compareAndSet(1n, "Weapon", "Bow", "Fire"); // error
  await heroes.changesLeft(1n, "Levle"); // error
  await heroes.adjust(1n, "Motto", 1); // error
  const { value } = await heroes.adjust(1n, "Gold", -1);
  const hero = await heroes.traits(7n);
  hero.Levle; // error
  const exact: Same<
    [typeof value, Required<typeof hero>["Level" | "Born" | "Luck"], typeof hero.Weapon, typeof hero.Stake],
    [bigint, number, "Sword" | "Bow" | undefined, \`\${number}\` | undefined]
  > = true;
  for await (const page of heroes.follow()) {
    for (const event of page.type === "events" ? page.events : []) {
      if (event.type === "trait" && event.trait === "Level") event.value?.toFixed();
      if (event.type === "trait" && event.trait === "Levle") return; // error
    }
  }
  const untyped = await openCollection("heroes", signer);
  await untyped.set(1, { Anything: "goes", Level: 2n, Weapon: null });
  await untyped.adjust(1, "Level", 1);
  const labels: Same<OddTraits["Hat"], ${LABELS.map((label) => JSON.stringify(label)).join(" | ")}> = true;
  const names: Same<keyof OddTraits, ${Object.keys(ODD_TRAITS)
    .map((name) => JSON.stringify(name))
    .join(" | ")}> = true;
}
`.replaceAll("\u2028", "\\u2028");

describe("nft types", () => {
  const [out, heroes, odd] = [scratchDir(), scratchDir(), scratchDir()];
  const read = (name: string) => readFileSync(join(out, name), "utf8");

  before(async () => {
    await writeFolder(heroes, gameCollection());
    await writeFolder(odd, sampleCollection({ config: { name: "ödd!" }, traits: ODD_TRAITS, tokens: [] }));
    expect((await nft("types", { dir: heroes, out, name: "HeroTraits" })).stderr).to.equal("");
    expect((await nft("types", { dir: odd, out })).stdout).to.include("OddTraits.ts");
  });

  it("makes a wrong trait, label or type of value a compile error", () => {
    putFiles(out, { "use.ts": USE });
    const options = {
      ...{ strict: true, noEmit: true, skipLibCheck: true, types: [], target: ts.ScriptTarget.ES2023 },
      ...{ module: ts.ModuleKind.ESNext, moduleResolution: ts.ModuleResolutionKind.Bundler, lib: ["lib.es2023.d.ts"] },
      paths: { ethers: [resolve("node_modules/ethers/lib.esm/index.d.ts")] },
    };
    const files = ["use.ts", "HeroTraits.ts", "OddTraits.ts"].map((name) => join(out, name));
    const program = ts.createProgram(files, options);
    const errors = files.flatMap((path) => {
      const file = program.getSourceFile(path)!;
      return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
        ({ start }) => file.text.split("\n")[file.getLineAndCharacterOfPosition(start!).line],
      );
    });
    expect([...new Set(errors)]).to.deep.equal(USE.split("\n").filter((line) => line.endsWith("// error")));
  });

  it("writes Solidity that compiles without a warning, whatever the names", () => {
    const solc = createRequire(import.meta.url)("solc");
    const sources = Object.fromEntries(
      ["HeroTraits.sol", "OddTraits.sol"].map((name) => [name, { content: read(name) }]),
    );
    const settings = { outputSelection: { "*": { "*": ["abi"] } } };
    const { errors, contracts } = JSON.parse(solc.compile(JSON.stringify({ language: "Solidity", sources, settings })));
    expect(errors).to.equal(undefined);
    expect(contracts["OddTraits.sol"]).to.have.keys("OddTraits");
    expect(read("HeroTraits.sol"))
      .to.include(`bytes32 internal constant LEVEL = ${keyOf("Level")};`)
      .and.include("CLASS_RANGER = bytes32(uint256(2));")
      .and.include("int256 internal constant LUCK_MIN = -1000;");
  });

  it("gives a name that several would have to none of them", () => {
    const names = [...read("OddTraits.sol").matchAll(/constant (HAT_(?:BLUE|EPEE)\w*)/g)].map(([, name]) => name!);
    expect(names.map((name) => name.replace(/_x\w{8}$/, "*"))).to.eql([
      "HAT_BLUE_HAT*",
      "HAT_BLUE_HAT*",
      "HAT_EPEE*",
      "HAT_EPEE*",
    ]);
  });

  it("replaces its own files and no others", async () => {
    expect((await nft("types", { dir: odd, out })).failed).to.equal(false);
    putFiles(out, { "Mine.sol": "contract Mine {}" });
    expect((await nft("types", { dir: odd, out, name: "Mine" })).stderr).to.include('was not written by "nft types"');
    expect((await nft("types", { dir: odd, out, name: "../x" })).stderr).to.include("will not do");
    expect(read("Mine.sol")).to.equal("contract Mine {}");
  });
});

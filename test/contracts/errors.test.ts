import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";

const CORE = ["access", "data", "deck", "drop", "interfaces", "metadata", "minting", "presets", "tokens", "traits"];

function textUnder(dir: string, ending: string): string {
  const files = readdirSync(dir, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(ending));
  return files.map((file) => readFileSync(join(dir, file), "utf8")).join("\n");
}

describe("the named errors of the contracts", () => {
  it("are each expected by some test", () => {
    const sources = CORE.map((dir) => textUnder(join(import.meta.dirname, "../../contracts", dir), ".sol")).join("\n");
    const names = [...sources.matchAll(/^\s*error (\w+)\(/gm)].map(([, name]) => name);
    const tests = textUnder(import.meta.dirname, ".ts");
    expect(names).to.include("TraitDoesNotExist");
    expect(names.filter((name) => !tests.includes(`"${name}"`))).to.deep.equal([]);
  });
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { concat, id as hashOf } from "ethers";
import hre from "hardhat";
import { compilerSettings } from "../../src/plugin/index.js";
import { RELEASES } from "./releases.js";
import { compile } from "./solc.js";

const SIZE_LIMIT = 24_576;
const PRESETS = ["DynamicERC721", "DynamicERC721A", "DynamicERC1155"];

/** Words that no optimizer can shorten. With the code that returns them, they make about 2 KB. */
const BALLAST = Array.from({ length: 50 }, (_, index) => hashOf(String(index)));

function childOf(preset: string): string {
  return `// SPDX-License-Identifier: MIT
    pragma solidity ^0.8.27;
    import {${preset}} from "traitkit/contracts/presets/${preset}.sol";
    contract Child is ${preset} {
      constructor(string memory name_, string memory symbol_, address admin)
        ${preset}(name_, symbol_, admin${preset === "DynamicERC721A" ? ", 1" : ""}) {}
      function ballast() external pure returns (bytes memory) { return hex"${concat(BALLAST).slice(2)}"; }
    }`;
}

const texts = Object.fromEntries([
  ...PRESETS.map((preset) => [preset, childOf(preset)]),
  ...RELEASES.map(({ commit, fixtures }) => [commit, readFileSync(join(fixtures, "MyCollection.sol"), "utf8")]),
]);
const wanted = Object.keys(texts).map((name) => [name, { "*": ["evm.deployedBytecode.object"] }]);

// It takes a minute, so it starts as this file loads, and runs beside the other files' tests.
const built = compile(hre.config.paths.root, texts, {
  ...compilerSettings,
  outputSelection: Object.fromEntries(wanted),
});
// The tests below report a failure.
built.catch(() => undefined);

describe("a user's contract, built on today's with the exported compiler settings", function () {
  this.timeout(600_000);

  const codeOf = async (source: string, name: string): Promise<string> =>
    (await built).contracts[source][name].evm.deployedBytecode.object;

  for (const { commit } of RELEASES) {
    it(`fits the size limit as the template of ${commit} has it`, async () => {
      const code = await codeOf(commit, "MyCollection");
      expect(code).to.contain(hashOf("train(uint256)").slice(2, 10));
      expect(code.length / 2).to.be.at.most(SIZE_LIMIT);
    });
  }

  for (const preset of PRESETS) {
    it(`fits the size limit with 2 KB of its own on ${preset}`, async () => {
      const code = await codeOf(preset, "Child");
      expect(BALLAST.filter((word) => !code.includes(word.slice(2)))).to.deep.equal([]);
      expect(code.length / 2).to.be.at.most(SIZE_LIMIT);
    });
  }
});

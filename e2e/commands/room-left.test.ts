import { mkdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect } from "chai";
import hre from "hardhat";
import { createHardhatRuntimeEnvironment } from "hardhat/hre";
import { grouped } from "../../src/common/text.js";
import traitkit from "../../src/plugin/index.js";
import { putFiles, scratchDir } from "../../test/support/formats.js";

const SOURCE = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;
import {OwnedRoles} from "traitkit/contracts/access/OwnedRoles.sol";
abstract contract Base is OwnedRoles {}
contract Mine is Base { constructor() OwnedRoles(msg.sender) {} }
contract Unrelated {}`;

describe("a build in a user's project", () => {
  it("tells the bytes left of each contract that inherits ours, except for the quick tests", async () => {
    const root = scratchDir();
    putFiles(root, { "package.json": '{ "name": "mine", "type": "module" }', "contracts/Mine.sol": SOURCE });
    mkdirSync(join(root, "node_modules"));
    symlinkSync(resolve("."), join(root, "node_modules/traitkit"), "junction");
    const { version, path } = hre.config.solidity.profiles.default!.compilers[0]!;
    const profiles = {
      default: { version, path },
      quickTests: { version, path, settings: { optimizer: { enabled: true } } },
    };
    const project = await createHardhatRuntimeEnvironment({ plugins: [traitkit], solidity: { profiles } }, {}, root);

    async function told(args: object) {
      const [lines, { log }] = [[] as string[], console];
      console.log = (line = "") => lines.push(line);
      await project.tasks
        .getTask("build")
        .run({ force: true, ...args })
        .finally(() => (console.log = log));
      return lines.filter((line) => line.includes("bytes"));
    }
    const lines = await told({});
    const size = ((await project.artifacts.readArtifact("Mine")).deployedBytecode.length - 2) / 2;
    expect(lines).to.deep.equal([`Mine has ${grouped(24_576 - size)} of 24,576 bytes left.`]);
    expect(await told({ defaultBuildProfile: "quickTests" })).to.deep.equal([]);
    expect(await told({ quiet: true })).to.deep.equal([]);
  });
});

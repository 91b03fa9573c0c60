import { spawnSync } from "node:child_process";
import { expect } from "chai";
import { Interface, type InterfaceAbi } from "ethers";
import hre from "hardhat";
import { erc1155Abi, erc721aAbi, erc721Abi } from "../../src/abis/index.js";

const linesOf = (abi: InterfaceAbi) => new Interface(abi).format(true);
const compiled = async (name: string) => linesOf((await hre.artifacts.readArtifact(name)).abi);

describe("the exported ABIs", () => {
  it("are written from today's contracts", () => {
    const { status, stderr } = spawnSync(process.execPath, ["tools/abis.mjs", "--check"], { encoding: "utf8" });
    expect([stderr, status]).to.deep.equal(["", 0]);
  });

  for (const [preset, abi, game] of [
    ["DynamicERC721", erc721Abi, "IGameERC721"],
    ["DynamicERC721A", erc721aAbi, "IGameERC721"],
    ["DynamicERC1155", erc1155Abi, "IGameERC1155"],
  ] as const) {
    it(`give all of ${preset}, which has all of IGameCollection and ${game}`, async () => {
      const own = await compiled(preset);
      expect(linesOf(abi)).to.have.members(own);
      // ERC721A's transfers are payable, which a caller need not know.
      const callable = (lines: string[]) => lines.map((line) => line.replace(" payable", ""));
      expect(callable(own)).to.include.members([...(await compiled("IGameCollection")), ...(await compiled(game))]);
    });
  }
});

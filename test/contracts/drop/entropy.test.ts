import { expect } from "chai";
import { AbiCoder, keccak256, toQuantity } from "ethers";
import hre from "hardhat";
import { rawHeaderOf } from "../../../src/rpc/block-header.js";
import { isCoverage, refuses, returns, useFixture, word } from "../../support/evm.js";
import { DELAY, mine, openDrop, skip } from "./rig.js";

const seedOf = (randomness: string, sale: unknown) =>
  BigInt.asUintN(160, BigInt(keccak256(AbiCoder.defaultAbiCoder().encode(["bytes32", "address"], [randomness, sale]))));

describe("a draw's randomness", () => {
  const f = useFixture(() => ({}));

  it("is the chosen block's hash on a chain that has nothing better", async () => {
    const { token, sale } = await openDrop(f, "DynamicERC721A");
    await sale.close();
    await mine(f, DELAY);
    await sale.draw("0x");
    const { hash } = (await f.ethers.provider.getBlock(await sale.drawBlock()))!;
    expect((await token.deckState()).seed).to.equal(seedOf(hash!, sale.target));
  });

  for (const network of ["default", "amsterdam"]) {
    it(`is the beacon chain's on Ethereum, proven by that block's header and no other (${network})`, async () => {
      const override = { chainId: 11155111, ...(isCoverage && { gas: 2e9 }) };
      const { ethers, provider, close } = await hre.network.create({ network, override });
      const [admin, holder, other, operator, stranger] = await ethers.getSigners();
      const deploy = (name: string, ...args: unknown[]) => ethers.deployContract(name, args);
      const chain = { provider, deploy, admin, holder, other, operator, stranger } as never;
      const { token, sale } = await openDrop(chain, "DynamicERC721A");
      await sale.close();
      await mine(chain, DELAY);
      const number = Number(await sale.drawBlock());
      for (const header of ["0x", await rawHeaderOf(provider, number - 1)])
        await refuses(sale.draw(header), "WrongHeader");
      await sale.draw(await rawHeaderOf(provider, number));
      const { mixHash } = await provider.send("eth_getBlockByNumber", [toQuantity(number), false]);
      expect((await token.deckState()).seed).to.equal(seedOf(mixHash, sale.target));
      await close();
    });
  }

  it("reaches past 256 blocks where the chain keeps EIP-2935's history", async () => {
    // PUSH0 CALLDATALOAD NOT PUSH0 MSTORE PUSH1 32 PUSH0 RETURN: a hash for every number.
    await f.provider.send("hardhat_setCode", ["0x0000F90827F1C53a10cb7A02335B175320002935", "0x5f35195f5260205ff3"]);
    const { token, sale } = await openDrop(f, "DynamicERC721A");
    await sale.close();
    await skip(f, 1000);
    await refuses(sale.redraw(), "DrawBlockInReach", await sale.drawBlock());
    await sale.draw("0x");
    expect((await token.deckState()).seed).to.equal(seedOf(word(~(await sale.drawBlock())), sale.target));
  });

  it("is an Arbitrum block's hash there, by Arbitrum's own numbers", async () => {
    const { deployedBytecode } = await hre.artifacts.readArtifact("ArbSysStandIn");
    await f.provider.send("hardhat_setCode", [`0x${"64".padStart(40, "0")}`, deployedBytecode]);
    const arbSys = await f.at("ArbSysStandIn", `0x${"64".padStart(40, "0")}`);
    const { token, sale } = await openDrop(f, "DynamicERC721A");
    await sale.close();
    await returns(sale.drawBlock(), (await arbSys.arbBlockNumber()) + 130n);
    await skip(f, 400);
    await sale.redraw();
    await skip(f, DELAY);
    await sale.draw("0x");
    expect((await token.deckState()).seed).to.equal(
      seedOf(await arbSys.arbBlockHash(await sale.drawBlock()), sale.target),
    );
  });
});

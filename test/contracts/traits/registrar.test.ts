import { expect } from "chai";
import { getCreate2Address, keccak256, ZeroHash } from "ethers";
import { TraitRegistrar__factory } from "../../../src/bindings/index.js";
import { DEPLOYER } from "../../../src/rpc/deployer.js";
import { as, isCoverage, returns, useFixture } from "../../support/evm.js";
import { UNKNOWN_KEY } from "../../support/preset.js";
import { numberSpec } from "./TraitRegistry.behavior.js";

describe("a token's registrar", () => {
  const f = useFixture(() => ({}));
  const deploy = (name = "DynamicERC721") => f.deploy(name, "Heroes", "HERO", f.admin);
  const setDeployer = (code: string) => f.provider.send("hardhat_setCode", [DEPLOYER.address, code]);

  it("is its own on a chain with no deterministic deployer", async () => {
    await setDeployer("0x");
    const [first, second] = [await deploy(), await deploy()];
    expect(await first.TRAIT_REGISTRAR()).to.not.equal(await second.TRAIT_REGISTRAR());
    await first.defineTraits([numberSpec(UNKNOWN_KEY)]);
    await returns(Promise.all([first.getTraitKeys(), second.getTraitKeys()]), [[UNKNOWN_KEY], []]);
  });

  it("is deployed once where there is one, and keeps nothing of one token for another", async () => {
    await setDeployer(DEPLOYER.code);
    const [first, second] = [await deploy(), await deploy("DynamicERC1155")];
    const shared = await first.TRAIT_REGISTRAR();
    await returns(second.TRAIT_REGISTRAR(), shared);
    if (!isCoverage) {
      expect(shared).to.equal(
        getCreate2Address(DEPLOYER.address, ZeroHash, keccak256(TraitRegistrar__factory.bytecode)),
      );
    }

    await first.defineTraits([numberSpec(UNKNOWN_KEY)]);
    await as(await f.at("TraitRegistrar", shared), f.stranger).defineTraits([numberSpec(ZeroHash)]);
    await returns(Promise.all([first.getTraitKeys(), second.getTraitKeys()]), [[UNKNOWN_KEY], []]);
  });
});

import { expect } from "chai";
import { AbiCoder, concat, Interface } from "ethers";
import hre from "hardhat";
import { PRESETS } from "../../src/chain/contracts.js";
import { explainRevert } from "../../src/chain/reverts.js";

describe("explainRevert", () => {
  for (const preset of Object.values(PRESETS)) {
    it(`knows every error of ${preset}`, async () => {
      const coder = AbiCoder.defaultAbiCoder();
      const explained: Record<string, string | undefined> = {};
      new Interface((await hre.artifacts.readArtifact(preset)).abi).forEachError(({ name, selector, inputs }) => {
        explained[name] = explainRevert(concat([selector, coder.encode(inputs, coder.getDefaultValue(inputs))]));
      });
      expect(explained).to.have.property("TraitDoesNotExist");
      expect(Object.keys(explained).filter((name) => explained[name] === undefined)).to.deep.equal([]);
    });
  }
});

import { expect } from "chai";
import { ZeroAddress, type Contract } from "ethers";
import { PRESETS } from "../../../src/chain/contracts.js";
import { STANDARDS } from "../../../src/collection/config.js";
import { UNSET, useFixture } from "../../support/evm.js";

const CREATORS = { erc721: "ERC721Clone", erc721a: "ERC721AClone", erc1155: "ERC1155Clone" };

describe("creating a clone", () => {
  const f = useFixture(() => ({}));

  /** Every word that a contract's creation left in its storage, and every event. */
  async function traceOf(contract: Contract) {
    const { hash, logs } = (await contract.deploymentTransaction()!.wait())!;
    const { structLogs } = await f.provider.send("debug_traceTransaction", [
      hash,
      { disableMemory: true, disableStorage: true },
    ]);
    const storage: Record<string, string> = {};
    for (const { op, stack } of structLogs) {
      if (op !== "SSTORE") continue;
      const slot = BigInt(stack.at(-1).replace(/^(0x)?/, "0x"));
      const value = await f.ethers.provider.getStorage(contract, slot);
      if (value !== UNSET) storage[slot.toString(16)] = value;
    }
    return { storage, events: logs.map(({ topics, data }) => [...topics, data]) };
  }

  for (const standard of STANDARDS) {
    const firstId = standard === "erc721a" ? [25] : [];

    for (const name of ["Pets", "A name that is too long for one word of storage"]) {
      it(`leaves the storage and events of a full ${PRESETS[standard]} called "${name}"`, async () => {
        const implementation = await f.deploy(PRESETS[standard], "", "", f.stranger, ...firstId);
        const full = await traceOf(await f.deploy(PRESETS[standard], name, "PET", f.holder, ...firstId));
        const clone = await f.deploy(CREATORS[standard], implementation, name, "PET", f.holder);

        expect(Object.keys(full.storage)).to.have.length.of.at.least(7);
        expect(await traceOf(clone)).to.deep.equal(full);
        const target = (await implementation.getAddress()).slice(2).toLowerCase();
        expect(await clone.getDeployedCode()).to.equal(`0x363d3d373d3d3d363d73${target}5af43d82803e903d91602b57fd5bf3`);
      });
    }

    it(`refuses an ${standard} with no implementation or no admin`, async () => {
      const implementation = await f.deploy(PRESETS[standard], "", "", f.stranger, ...firstId);
      await expect(f.deploy(CREATORS[standard], f.other, "Pets", "PET", f.holder)).to.revert(f.ethers);
      await expect(
        f.deploy(CREATORS[standard], implementation, "Pets", "PET", ZeroAddress),
      ).to.be.revertedWithCustomError(implementation, "OwnableInvalidOwner");
    });
  }
});

import { expect } from "chai";
import { artifacts, network } from "hardhat";
import { launchCollection, traitKey } from "traitkit";

const { ethers, networkHelpers } = await network.create();
const [owner, stranger] = await ethers.getSigners();
const LEVEL = traitKey("Level");

async function launched() {
  const { address } = await launchCollection("collections/starter", owner, {
    contracts: (name) => artifacts.readArtifact(name),
    temporary: true,
  });
  return ethers.getContractAt("MyCollection", address);
}

describe("MyCollection", () => {
  it("shows a trained token's new level to marketplaces", async () => {
    const collection = await networkHelpers.loadFixture(launched);
    await expect(collection.train(1)).to.emit(collection, "MetadataUpdate").withArgs(1);

    const base64 = (await collection.tokenURI(1)).split(",")[1];
    const { attributes } = JSON.parse(Buffer.from(base64, "base64").toString());
    expect(attributes).to.deep.include({ trait_type: "Level", value: 2 });
  });

  it("lets a token train once a day", async () => {
    const collection = await networkHelpers.loadFixture(launched);
    await collection.train(1);
    await expect(collection.train(1)).to.be.revertedWithCustomError(collection, "StillResting");

    await networkHelpers.time.increase(24 * 60 * 60);
    await collection.train(1);
    expect(BigInt(await collection.getTraitValue(1, LEVEL))).to.equal(3);
  });

  it("lets only the holder train a token", async () => {
    const collection = await networkHelpers.loadFixture(launched);
    await expect(collection.connect(stranger).train(1)).to.be.revertedWithCustomError(collection, "NotHolder");
  });

  it("stops at the maximum level in traits.json", async () => {
    const collection = await networkHelpers.loadFixture(launched);
    await collection.setTrait(1, LEVEL, ethers.toBeHex(99, 32));
    await expect(collection.train(1)).to.be.revertedWithCustomError(collection, "TraitValueOutOfBounds");
  });
});

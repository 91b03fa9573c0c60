import { network } from "hardhat";

/** Hardhat adds its chai matchers with its first connection. Making one first lets every test file run alone. */
export const mochaHooks = {
  async beforeAll() {
    await (await network.create("default")).close();
  },
};

import { emptyTask, overrideTask } from "hardhat/config";
import { definePlugin } from "hardhat/plugins";
import type { HardhatPlugin } from "hardhat/types/plugins";
import { plainCommandLine } from "./command-line.js";
import { COMMANDS } from "./commands/index.js";
import { hideQuickSizes, testQuickly } from "./quick-tests.js";

export { compilerSettings } from "./compiler.js";
export { ownContracts } from "./own-contracts.js";

/** The Hardhat plugin that adds `npx hardhat nft <verb>`. */
const traitkit: HardhatPlugin = definePlugin({
  id: "traitkit",
  npmPackage: "traitkit",
  hookHandlers: {
    hre: async () => ({ default: async () => plainCommandLine }),
    solidity: async () => {
      const { tellRoomLeft } = await import("./room-left.js");
      return { default: async () => ({ ...hideQuickSizes, ...tellRoomLeft() }) };
    },
  },
  tasks: [
    overrideTask("test")
      .setAction(async () => ({ default: testQuickly }))
      .build(),
    emptyTask("nft", "Launch and run an NFT collection with on-chain traits").build(),
    ...COMMANDS,
  ],
});

export default traitkit;

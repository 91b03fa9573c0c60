import config from "../../hardhat.config.js";

// The project's config, with Sepolia's explorers at a loopback URL.
const explorer = { url: process.env.EXPLORER_URL!, apiUrl: `${process.env.EXPLORER_URL}/api` };

export default {
  ...config,
  chainDescriptors: { 11155111: { name: "Sepolia", blockExplorers: { blockscout: explorer, etherscan: explorer } } },
};

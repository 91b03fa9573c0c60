// Launches the collection: `npm start` on the embedded chain, `npm start -- --network sepolia` on a real one.
// A second run on a real chain sends only what is missing.
import hre from "hardhat";
import { launchCollection } from "traitkit";
import { ownContracts } from "traitkit/hardhat";

const DIR = "collections/starter";

const { ethers, networkConfig, networkName } = await hre.network.create();
const [signer] = await ethers.getSigners();
const temporary = networkConfig.type !== "http";

const { address, tokens, transactions, gasUsed } = await launchCollection(DIR, signer, {
  contracts: ownContracts(hre),
  reporter: { note: console.error, progress: () => undefined },
  temporary,
});
console.log(`Launched ${tokens} tokens at ${address} on ${temporary ? "the embedded chain" : networkName}.`);
console.log(`It took ${transactions} transactions and ${gasUsed.toLocaleString("en-US")} gas.`);
console.log(
  temporary
    ? `That chain keeps nothing. To see the tokens: npx hardhat nft serve ${DIR}`
    : `Commit the record in ${DIR}/deployments.`,
);

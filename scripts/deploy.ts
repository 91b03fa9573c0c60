// `npx hardhat run scripts/deploy.ts --network sepolia`: deploys and launches examples/heroes, or the folder in
// COLLECTION. It does only what is missing, so run it again after a failure.
import { DynamicERC721__factory, HeroRenderer__factory } from "../src/bindings/index.js";
import { recordPath } from "../src/chain/deployment-record.js";
import { launchCollection } from "../src/chain/launch/index.js";
import { connect, senderOptions } from "../src/plugin/connection.js";
import { billText } from "../src/plugin/cost-report.js";
import { requireFunds } from "../src/plugin/launch-funds.js";
import { dir, run } from "./run.js";

/** The contracts of your own that collection.json may name. */
const contracts = { HeroRenderer: HeroRenderer__factory };

await run(async (context) => {
  const connection = await connect(context.hre, { signer: true });
  const { signer, chainId, networkName, embedded } = connection;
  try {
    const launched = await launchCollection(dir, signer, {
      ...senderOptions({}, connection),
      contracts,
      reporter: context.reporter,
      temporary: embedded,
      approve: (plan) => requireFunds(plan, connection, context),
    });
    console.log(billText(launched, false));

    // Every preset has name() and owner().
    const token = DynamicERC721__factory.connect(launched.address, signer);
    console.log(`${await token.name()} is at ${launched.address} on ${networkName}, owned by ${await token.owner()}.`);
    console.log(embedded ? "That chain keeps nothing. Give --network." : `Commit ${recordPath(dir, chainId)}.`);
  } finally {
    await connection.close();
  }
});

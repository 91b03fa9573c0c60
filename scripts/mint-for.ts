// `npx hardhat run scripts/mint-for.ts --network sepolia`: mints a token from a blueprint, as Immutable's minter does.
// TOKEN_ID, BLUEPRINT and TO change the defaults. Without --network it launches on the embedded chain first.
import { toUtf8Bytes } from "ethers";
import { DynamicERC721__factory } from "../src/bindings/index.js";
import { explained } from "../src/chain/reverts.js";
import { withLaunched, type OnChain } from "../src/plugin/launched.js";
import { dir, run } from "./run.js";

// The blueprint has a value for each trait that "blueprint" in collection.json lists.
const { TOKEN_ID = "1000", BLUEPRINT = "Mage,Storm,5,12.5", TO } = process.env;

async function mint({ collection, record, connection }: OnChain): Promise<void> {
  const token = DynamicERC721__factory.connect(record.token.address, connection.signer);
  const blob = toUtf8Bytes(`{${TOKEN_ID}}:{${BLUEPRINT}}`);
  const sent = await explained(token.mintFor(TO ?? record.admin, 1, blob), collection.document.traits);
  const receipt = await sent.wait();
  console.log(`Minted token ${TOKEN_ID} from "${BLUEPRINT}" for ${receipt?.gasUsed} gas, in ${sent.hash}.`);
}

await run((context) => withLaunched(dir, context, mint, true));

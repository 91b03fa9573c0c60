import { JsonRpcSigner, toQuantity, type Provider } from "ethers";
import type { EdrNetworkConfigOverride } from "hardhat/types/config";
import { executeLaunch } from "../chain/launch/execute.js";
import type { LaunchPlan } from "../chain/launch/plan.js";
import { explainRevert } from "../chain/reverts.js";
import { openSender } from "../chain/sender/index.js";
import type { Bill } from "../chain/sender/tally.js";
import { grouped } from "../common/text.js";
import type { CommandContext } from "./command.js";
import { connectEmbedded, type Connection } from "./connection.js";

const PROBED_WORDS = 20;
/** Between what a new storage word costs before Glamsterdam (22,100) and after it (110,020). */
const GLAMSTERDAM_WORD_GAS = 60_000;
const TOLERANCE = 0.02;

/**
 * What a launch would take on the connection's chain. Its transactions depend on each other, so a node cannot estimate
 * them: they are run on an embedded chain that prices storage alike, and is a fork if the contract exists already.
 */
export async function rehearse(plan: LaunchPlan, target: Connection, { hre, reporter }: CommandContext): Promise<Bill> {
  const wordGas = await newWordGas(target.provider);
  const override: EdrNetworkConfigOverride = {
    loggingEnabled: false,
    ...(wordGas > GLAMSTERDAM_WORD_GAS && { hardfork: "amsterdam", transactionGasCap: false }),
    ...(plan.deployToken === undefined && target.url !== undefined && { forking: { url: target.url } }),
  };
  const stage = await connectEmbedded(hre, "node", { signer: false }, override);
  try {
    const { provider } = stage;
    // A fork cannot run calls in the block that it starts from when Hardhat does not know the chain's history.
    await provider.send("evm_mine", []);
    await provider.send("hardhat_impersonateAccount", [plan.account]);
    await provider.send("hardhat_setBalance", [plan.account, toQuantity(2n ** 127n)]);
    const sender = await openSender({
      signer: new JsonRpcSigner(provider, plan.account),
      reporter: {
        note: reporter.note,
        progress: (label, ...counts) => reporter.progress(`Rehearsal: ${label}`, ...counts),
      },
      explain: (data) => explainRevert(data, plan.collection.document.traits),
    });
    const { tally } = await executeLaunch(plan, sender, provider, () => Promise.resolve()).finally(() =>
      sender.close(),
    );

    const ratio = wordGas / (await newWordGas(provider));
    const isAlike = Math.abs(ratio - 1) <= TOLERANCE;
    if (!isAlike)
      reporter.note(
        `This chain charges ${grouped(Math.round(wordGas))} gas for a new storage word. The estimate is scaled to that.`,
      );
    return priced(tally.bill, isAlike ? 1 : ratio, await gasPriceOf(target.provider));
  } finally {
    await stage.close();
  }
}

/** What the node expects a transaction to pay now, in wei per gas. */
export async function gasPriceOf(provider: Provider): Promise<bigint> {
  return (await provider.getFeeData()).gasPrice ?? 0n;
}

function priced(bill: Bill, ratio: number, gasPrice: bigint): Bill {
  const figures = ({ gasUsed }: { gasUsed: bigint }): { gasUsed: bigint; cost: bigint } => {
    const scaled = BigInt(Math.round(Number(gasUsed) * ratio));
    return { gasUsed: scaled, cost: scaled * gasPrice };
  };
  return { ...bill, ...figures(bill), steps: bill.steps.map((step) => ({ ...step, ...figures(step) })) };
}

/** Estimates two deployments that do nothing but fill storage words, and takes the difference. */
async function newWordGas(provider: Provider): Promise<number> {
  // For each word: PUSH1 1, PUSH1 slot, SSTORE.
  const filling = (words: number): Promise<bigint> =>
    provider.estimateGas({
      data: `0x${Array.from({ length: words }, (_, slot) => `600160${slot.toString(16).padStart(2, "0")}55`).join("")}`,
    });
  return Number((await filling(2 * PROBED_WORDS)) - (await filling(PROBED_WORDS))) / PROBED_WORDS;
}

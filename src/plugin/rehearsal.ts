import { JsonRpcSigner, toQuantity, type Provider } from "ethers";
import type { EdrNetworkConfigOverride } from "hardhat/types/config";
import { executeLaunch } from "../chain/launch/execute.js";
import type { LaunchPlan } from "../chain/launch/plan.js";
import { explainRevert } from "../chain/reverts.js";
import { briefly, TraitkitError } from "../common/errors.js";
import { grouped } from "../common/text.js";
import { faultOf } from "../rpc/node-errors.js";
import type { NodeProvider } from "../rpc/provider.js";
import { openSender } from "../rpc/sender/index.js";
import type { Bill } from "../rpc/sender/spending.js";
import type { CommandContext } from "./command.js";
import { connectEmbedded, type Connection } from "./connection.js";
import { openForkSource } from "./fork-source.js";
import { mirrorSharedCode, type Original } from "./stage-mirror.js";

const PROBES = 20;
/** Between what a new storage word costs before Glamsterdam (22,100) and after it (110,020). */
const GLAMSTERDAM_WORD_GAS = 60_000;
const TOLERANCE = 0.02;

/** The node did not give what a rehearsal needs. That says nothing against the launch. */
export class Unserved extends TraitkitError {
  constructor(readonly reason: string) {
    super(`The node cannot serve a rehearsal (${reason}). Try again, use another node, or launch without --dry-run.`);
  }
}

function unserved(error: unknown): never {
  throw new Unserved(faultOf(error)?.message ?? briefly(error));
}

/**
 * What a launch would take on the connection's chain. Its transactions depend on each other, so a node cannot estimate
 * them: they are run on an embedded chain that prices storage alike. That is a fork if the contract exists already, and
 * otherwise has the same shared code.
 */
export function rehearse(plan: LaunchPlan, target: Connection, context: CommandContext): Promise<Bill> {
  const { reporter } = context;
  const needsFork = plan.deployToken === undefined && !target.embedded;
  return onStage(target, context, needsFork, async (provider, wordGas) => {
    await impersonate(provider, plan.account);
    if (!needsFork) await mirrorSharedCode(provider, originalOf(target.provider), plan);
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
  });
}

/** Runs `work` on a fork of the connection's chain, which any node can serve. */
export function onFork<T>(
  target: Connection,
  context: CommandContext,
  work: (fork: NodeProvider) => Promise<T>,
): Promise<T> {
  return onStage(target, context, true, work).catch((error: unknown) => {
    if (!(error instanceof Unserved)) throw error;
    throw new TraitkitError(
      `The node cannot serve a trial of the calls (${error.reason}). Try again, or use another node.`,
    );
  });
}

/** Lets `account` send on an embedded chain, whatever that costs. */
export async function impersonate(stage: NodeProvider, account: string): Promise<void> {
  await stage.send("hardhat_impersonateAccount", [account]);
  await stage.send("hardhat_setBalance", [account, toQuantity(2n ** 127n)]);
}

/** A bill from an embedded chain, at the provider's price of gas. */
export async function pricedOn(provider: Provider, bill: Bill): Promise<Bill> {
  return priced(bill, 1, await gasPriceOf(provider));
}

async function onStage<T>(
  target: Connection,
  { hre }: CommandContext,
  isFork: boolean,
  work: (stage: NodeProvider, wordGas: number) => Promise<T>,
): Promise<T> {
  const source = isFork ? await openForkSource(target.provider).catch(unserved) : undefined;
  let stage: Connection | undefined;
  try {
    const wordGas = await newWordGas(target.provider).catch(unserved);
    const override: EdrNetworkConfigOverride = {
      loggingEnabled: false,
      ...(wordGas > GLAMSTERDAM_WORD_GAS && { hardfork: "amsterdam", transactionGasCap: false }),
      ...(source && { forking: { url: source.url, blockNumber: source.blockNumber } }),
    };
    stage = await connectEmbedded(hre, "node", { signer: false }, override).catch((error: unknown) => {
      // Hardhat cannot read the blocks of every chain.
      if (source === undefined) throw error;
      return unserved(error);
    });
    // A fork cannot run calls in the block that it starts from when Hardhat does not know the chain's history.
    await stage.provider.send("evm_mine", []);
    return await work(stage.provider, wordGas);
  } catch (error) {
    throw source?.failure === undefined ? error : new Unserved(source.failure);
  } finally {
    await stage?.close();
    await source?.close();
  }
}

function originalOf(provider: Provider): Original {
  return {
    getCode: (address) => provider.getCode(address).catch(unserved),
    getTransactionCount: (address) => provider.getTransactionCount(address).catch(unserved),
  };
}

/** About how much more a transaction costs when it goes to a clone: nearly all is the first access to one more account. */
export async function cloneCallGas(provider: Provider): Promise<bigint> {
  // PUSH1 an address past the precompiles, BALANCE, POP.
  const gas = await gasOfEach(provider, (index) => `60${byte(0x80 + index)}3150`).catch(unserved);
  return BigInt(Math.ceil(gas / 100) * 100);
}

/** Whether the chain has Glamsterdam's prices for new storage and code. */
export async function hasDearState(provider: Provider): Promise<boolean> {
  return (await newWordGas(provider).catch(unserved)) > GLAMSTERDAM_WORD_GAS;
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

function newWordGas(provider: Provider): Promise<number> {
  // PUSH1 1, PUSH1 slot, SSTORE.
  return gasOfEach(provider, (slot) => `600160${byte(slot)}55`);
}

/** Estimates two deployments that do nothing but repeat a step, and takes the difference. */
async function gasOfEach(provider: Provider, step: (index: number) => string): Promise<number> {
  const repeating = (length: number): Promise<bigint> =>
    provider.estimateGas({ data: `0x${Array.from({ length }, (_, index) => step(index)).join("")}` });
  return Number((await repeating(2 * PROBES)) - (await repeating(PROBES))) / PROBES;
}

function byte(value: number): string {
  return value.toString(16).padStart(2, "0");
}

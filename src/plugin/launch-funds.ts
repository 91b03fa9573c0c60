import type { Provider } from "ethers";
import type { LaunchPlan } from "../chain/launch/plan.js";
import { estimateGas } from "../import/gas-estimate.js";
import { ensureFunds } from "../rpc/sender/index.js";
import { announceConfirmations, needsConfirmation } from "../rpc/sender/prompts.js";
import type { CommandContext } from "./command.js";
import type { SigningConnection } from "./connection.js";
import { gasPriceOf, hasDearState, rehearse, Unserved } from "./rehearsal.js";

/** Far more than any launch takes for a value, a token or a byte of text, and for its contracts. */
const GAS_CEILING = { item: 500_000n, byte: 5_000n, contracts: 1_000_000_000n };
/** The import's estimate, which is within a tenth, times this is plainly enough. Glamsterdam's code is 7 times dearer. */
const MARGIN = { usual: 2n, glamsterdam: 14n };

/**
 * Fails if a rehearsal shows that the account does not cover the launch. One that plainly does, as on a local chain, is
 * spared the rehearsal, unless a person must confirm each transaction and is to be told how many there are.
 */
export async function requireFunds(
  plan: LaunchPlan,
  connection: SigningConnection,
  context: CommandContext,
): Promise<void> {
  const { provider, signer, embedded } = connection;
  try {
    if (!needsConfirmation(signer) && (embedded || (await isPlainlyCovered(plan, provider)))) return;
    const bill = await rehearse(plan, connection, context);
    await ensureFunds(signer, bill);
    announceConfirmations(signer, bill, context.reporter);
  } catch (error) {
    if (!(error instanceof Unserved)) throw error;
    const unknown = needsConfirmation(signer) ? "its cost, or how many confirmations it will ask for" : "its cost";
    context.reporter.note(
      `The node cannot serve a rehearsal (${error.reason}), so the launch goes on without knowing ${unknown}. ` +
        "If the account runs out, fund it and run again.",
    );
  }
}

async function isPlainlyCovered(plan: LaunchPlan, provider: Provider): Promise<boolean> {
  const [balance, price] = await Promise.all([provider.getBalance(plan.account), gasPriceOf(provider)]);
  if (balance > ceilingOf(plan) * price) return true;
  // A first launch is rehearsed without the node. A later one asks it for each storage slot, one after the other.
  if (plan.deployToken !== undefined) return false;
  const { collection, toMint, toLoad, settings, sale } = plan;
  const onlyMints = toLoad.length === 0 && !settings.present && settings.reannounce !== true && sale === undefined;
  const estimate = BigInt(Math.ceil(estimateGas(onlyMints ? { ...collection, tokens: toMint } : collection).total));
  return balance > estimate * MARGIN[(await hasDearState(provider)) ? "glamsterdam" : "usual"] * price;
}

function ceilingOf({ collection: { document, tokens } }: LaunchPlan): bigint {
  const labels = document.traits.reduce((sum, trait) => sum + trait.mappings.size, 0);
  const items = tokens.length * (document.traits.length + 2) + labels;
  const bytes = tokens.reduce((sum, token) => sum + Buffer.byteLength(Object.values(token.text).join("")), 0);
  return GAS_CEILING.contracts + GAS_CEILING.item * BigInt(items) + GAS_CEILING.byte * BigInt(bytes);
}

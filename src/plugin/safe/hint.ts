import type { Provider } from "ethers";
import type { DeploymentRecord } from "../../chain/deployment-record.js";
import { saleAt } from "../../chain/drop/state.js";
import type { HistoryOptions } from "../../chain/history.js";
import { readAccess } from "../../chain/operate/access.js";
import { isSafe } from "../../chain/safe/account.js";
import { TraitkitError } from "../../common/errors.js";

/** The refusals, of the plans and of the contracts, that another account might not meet. */
const NOT_PERMITTED = /lacks the \S+ role|may not write|is not the owner|only the sale's owner|has not been offered/;

/** Whether the command failed for want of a role. */
export function isNotPermitted(error: unknown): error is TraitkitError {
  return error instanceof TraitkitError && NOT_PERMITTED.test(error.message);
}

/** Throws `error` again, with the command to run if `attempt` passes for a Safe that has a say in the collection. */
export async function suggestSafe(
  error: TraitkitError,
  { record, provider, history }: { record: DeploymentRecord; provider: Provider; history: HistoryOptions },
  attempt: (safe: string) => Promise<unknown>,
): Promise<never> {
  async function find(): Promise<string | undefined> {
    const { owner, pendingOwner, roles } = await readAccess(record, provider, [], history);
    const seller = record.sale && (await saleAt(record.sale.address, provider).owner());
    for (const account of new Set([pendingOwner, owner, seller, ...roles.flatMap(({ accounts }) => accounts)])) {
      if (!account || !(await isSafe(account, provider))) continue;
      if (
        await attempt(account).then(
          () => true,
          () => false,
        )
      )
        return account;
    }
    return undefined;
  }
  // Whatever stops the search, the first failure is the one to tell.
  const safe = await find().catch(() => undefined);
  if (safe === undefined) throw error;
  throw new TraitkitError(`${error.message} The Safe ${safe} may do it: run ${commandWith(`--safe ${safe}`)}`, {
    cause: error,
  });
}

function commandWith(flag: string): string {
  const words = process.argv.slice(2);
  if (!words.includes("nft")) return `the same command with ${flag}`;
  const forShell = (word: string): string =>
    /^[\w./:=,@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return `npx hardhat ${words.map(forShell).join(" ")} ${flag}`;
}

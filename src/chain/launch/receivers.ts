import { Interface, ZeroAddress, type Provider } from "ethers";
import type { Standard } from "../../collection/config.js";
import { placeOf, type Token } from "../../collection/token.js";
import { groupBy, mapConcurrently } from "../../common/batches.js";
import { TraitkitError } from "../../common/errors.js";
import type { Reporter } from "../../common/reporter.js";
import { listed } from "../../common/text.js";
import { faultOf, revertDataOf } from "../../rpc/node-errors.js";

const receiverAbi = new Interface([
  "function onERC721Received(address operator, address from, uint256 id, bytes data)",
  "function onERC1155Received(address operator, address from, uint256 id, uint256 amount, bytes data)",
]);

interface Mint {
  provider: Provider;
  standard: Standard;
  /** The token contract's address, which need not hold it yet. */
  contract: string;
  account: string;
}

/** Fails, naming the rows, unless every recipient that has code accepts the token. */
export async function requireReceivers(tokens: readonly Token[], mint: Mint, reporter: Reporter): Promise<void> {
  const byOwner = [...groupBy(tokens, (token) => token.owner ?? mint.account)];
  let done = 0;
  const refusals = await mapConcurrently(byOwner, 8, async ([owner, [token]]) => {
    const isRefused = token !== undefined && !(await accepts(owner, token, mint));
    reporter.progress("Checking recipients", ++done, byOwner.length);
    return isRefused ? [`${placeOf(token)} (${owner})`] : [];
  });
  if (refusals.flat().length === 0) return;
  throw new TraitkitError(
    `${listed(refusals.flat())}: the owner is a contract that cannot receive the token. Give it another owner.`,
  );
}

async function accepts(owner: string, token: Token, { provider, standard, contract, account }: Mint): Promise<boolean> {
  if ((await provider.getCode(owner)) === "0x") return true;
  const data =
    standard === "erc1155"
      ? receiverAbi.encodeFunctionData("onERC1155Received", [account, ZeroAddress, token.id, token.amount ?? 1n, "0x"])
      : receiverAbi.encodeFunctionData("onERC721Received", [account, ZeroAddress, token.id, "0x"]);
  try {
    return (await provider.call({ from: contract, to: owner, data })).startsWith(data.slice(0, 10));
  } catch (error) {
    const fault = faultOf(error);
    if (fault === undefined || revertDataOf(fault) === undefined) throw error;
    return false;
  }
}

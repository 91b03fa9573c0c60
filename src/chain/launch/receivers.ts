import { Interface, ZeroAddress, type Provider } from "ethers";
import type { Standard } from "../../collection/config.js";
import { placeOf, type Token } from "../../collection/token.js";
import { groupBy, mapConcurrently } from "../../common/batches.js";
import { TraitkitError } from "../../common/errors.js";
import type { Reporter } from "../../common/reporter.js";
import { counted, listed } from "../../common/text.js";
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

/**
 * Finds the recipients that have code and refuse their token. It fails and names them, or with `maySkip` names them and
 * sets their tokens aside.
 */
export async function sortByReceiver(
  tokens: Token[],
  mint: Mint,
  maySkip: boolean,
  reporter: Reporter,
): Promise<{ toMint: Token[]; skipped: Token[] }> {
  const ownerOf = (token: Token): string => token.owner ?? mint.account;
  const byOwner = [...groupBy(tokens, ownerOf)];
  let done = 0;
  const refusals = await mapConcurrently(byOwner, 8, async ([owner, [token]]) => {
    const isRefused = token !== undefined && !(await accepts(owner, token, mint));
    reporter.progress("Checking recipients", ++done, byOwner.length);
    return isRefused ? [token] : [];
  });
  const refused = refusals.flat();
  const [first] = refused;
  if (first === undefined) return { toMint: tokens, skipped: [] };

  const owners = new Set(refused.map(ownerOf));
  const isInOrder = mint.standard === "erc721a";
  const waits = (token: Token): boolean => (isInOrder ? token.id >= first.id : owners.has(ownerOf(token)));
  const places = listed(refused.map((token) => `${placeOf(token)} (${ownerOf(token)})`));
  const cause = `${places}: the owner is a contract that cannot receive the token.`;
  const rest = isInOrder ? `the tokens before ${first.id} (an erc721a mints its ids in order)` : "the other tokens";
  if (!maySkip) throw new TraitkitError(`${cause} Give it another owner, or mint ${rest} with --skip-refused.`);
  const skipped = tokens.filter(waits);
  reporter.note(
    `${cause} Minting only ${rest}. Give it another owner, and launch again for the ${counted(skipped.length, "token")} left.`,
  );
  return { toMint: tokens.filter((token) => !waits(token)), skipped };
}

/** Whether `owner` would take the token from this mint. */
export async function accepts(
  owner: string,
  token: Token,
  { provider, standard, contract, account }: Mint,
): Promise<boolean> {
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

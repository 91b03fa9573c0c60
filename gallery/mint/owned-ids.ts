// An ERC-721 cannot list an account's tokens, and a wallet's node may give logs for only ten blocks. So the page asks
// for the owner of each id, newest first, until it has as many as the account's balance.
import { isRevert } from "./failures.js";
import { ask, type Provider } from "./wallet.js";

export interface Holding {
  token: string;
  account: string;
  firstId: number;
  /** How many ids have been minted. */
  dealt: number;
  balance: number;
  block: string;
}

/** The answer of one call is a word, with a bit for each id. */
const IDS_A_CALL = 256;
const CALLS_AT_ONCE = 4;
const OWNER_OF = "6352211e";

const hex = (number: number, bytes: number): string => number.toString(16).padStart(2 * bytes, "0");

/** The account's ids, newest first. Looks first around the `likely` ones, so that a second search is short. */
export async function ownedIds(provider: Provider, holding: Holding, likely: readonly number[]): Promise<number[]> {
  const { firstId, dealt, balance } = holding;
  const pageOf = (id: number): number => Math.floor((id - firstId) / IDS_A_CALL);
  const all = Array.from({ length: Math.ceil(dealt / IDS_A_CALL) }, (_, page) => page).reverse();
  const pages = [...new Set([...likely.filter((id) => id < firstId + dealt).map(pageOf), ...all])];
  const found: number[] = [];
  while (found.length < balance && pages.length > 0) {
    const starts = pages.splice(0, CALLS_AT_ONCE).map((page) => page * IDS_A_CALL);
    const among = (start: number): Promise<number[]> =>
      ownedAmong(provider, holding, firstId + start, Math.min(IDS_A_CALL, dealt - start));
    found.push(...(await Promise.all(starts.map(among))).flat());
  }
  return found.sort((a, b) => b - a);
}

/** A call that fails is halved, since ERC721A's `ownerOf` can be dear, down to a plain call that any wallet passes on. */
async function ownedAmong(provider: Provider, holding: Holding, first: number, count: number): Promise<number[]> {
  const { token, account, block } = holding;
  if (count === 1) {
    const call = { to: token, data: `0x${OWNER_OF}${hex(first, 32)}` };
    const owner = await ask(provider, "eth_call", call, block).catch((error: unknown) => {
      // It was burned.
      if (isRevert(error)) return "0";
      throw error;
    });
    return BigInt(owner) === BigInt(account) ? [first] : [];
  }
  const reply = await ask(provider, "eth_call", { data: scanCode(holding, first, count) }, block).catch(() => "");
  if (/^0x[0-9a-f]{66}$/i.test(reply)) {
    const bits = BigInt(reply);
    return Array.from({ length: count }, (_, at) => first + at).filter((_, at) => (bits >> BigInt(at)) & 1n);
  }
  const half = count >> 1;
  const lower = await ownedAmong(provider, holding, first, half);
  return [...lower, ...(await ownedAmong(provider, holding, first + half, count - half))];
}

/** Creation code, for a call with no recipient: it runs on the node, and needs no helper contract on the chain. */
function scanCode({ token, account }: Holding, first: number, count: number): string {
  return [
    `0x63${OWNER_OF}60e01b5f52`, // memory[0..4] = the selector
    `5f61${hex(count, 2)}`, // bits = 0, n = count
    "5b60019003", // at offset 14: n -= 1
    `8067${hex(first, 8)}01600452`, // memory[4..36] = first + n
    `6020604060245f73${token.slice(2)}5afa`, // ok = staticcall(token), with the owner at memory[64]
    "3d155f57", // no data means out of gas, and not a burned token: fail
    `60405173${account.slice(2)}1416`, // isOwn = ok && owner == account
    "811b82179150", // bits |= isOwn << n
    "80600e57", // again while n != 0
    "5060015260215ff3", // return a byte and the bits: code may not start with 0xef
  ].join("");
}

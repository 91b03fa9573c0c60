import { chainName } from "../shared/chains.js";
import { counted, shortened } from "../shared/format.js";
import { purchaseOf } from "./chain.js";
import { hasCode, NO_FUNDS, Plain, PRICE_CHANGED, sentence } from "./failures.js";
import { offerOf, readVisit, type Visit } from "./visit.js";
import { ask, quantityOf, type Provider } from "./wallet.js";

const RECEIPT_POLL_MS = 1000;
/** EIP-3326: the wallet does not know the chain. */
const UNKNOWN_CHAIN = 4902;

type Purchase = ReturnType<typeof purchaseOf>;

export async function switchChain(provider: Provider, chainId: number): Promise<void> {
  await ask(provider, "wallet_switchEthereumChain", { chainId: quantityOf(chainId) }).catch((error: unknown) => {
    if (!hasCode(error, UNKNOWN_CHAIN)) throw error;
    // To add it, the page would have to name a node.
    throw new Plain(`Your wallet does not know ${chainName(chainId)}. Add the network with chain id ${chainId} there.`);
  });
}

/** Buys at the price that the visitor was `shown`, and at no other. Tells `onStep` what it waits for. */
export async function buy(
  provider: Provider,
  shown: Visit,
  price: bigint,
  quantity: number,
  onStep: (text: string) => void,
): Promise<string> {
  const check = (): Promise<Purchase> => checked(provider, shown, price, quantity);
  const purchase = await check();
  const [balance, nonce] = await Promise.all([
    ask(provider, "eth_getBalance", purchase.from, "latest"),
    ask(provider, "eth_getTransactionCount", purchase.from, "pending"),
  ]);
  if (BigInt(balance) < BigInt(purchase.value)) throw new Plain(NO_FUNDS);
  onStep("Confirm the purchase in your wallet.");
  const hash = await ask(provider, "eth_sendTransaction", purchase).catch(async (error: unknown) => {
    // The terms may have changed while the wallet was open.
    if (!hasCode(error, 4001)) await check();
    throw error;
  });
  onStep(`Sent as ${shortened(hash)}. Waiting for the network to confirm it.`);
  if (await succeeds(provider, hash, purchase, Number(nonce))) return `You bought ${counted(quantity, "token")}.`;
  const reason = await check().then(
    () => "",
    (error: unknown) => (error instanceof Plain ? ` ${error.message}` : ""),
  );
  throw new Plain(`The purchase failed on chain. You paid the network's fee, but not the price.${reason}`);
}

async function checked(provider: Provider, shown: Visit, price: bigint, quantity: number): Promise<Purchase> {
  const visit = await readVisit(provider, shown);
  const { drop, account } = visit;
  if (visit.chainId !== drop.chainId)
    throw new Plain(`Your wallet is on another network. Switch to ${chainName(drop.chainId)}.`);
  if (account === undefined || account !== shown.account)
    throw new Plain("Your wallet's account has changed. Buy again.");
  const { phase, pass, quantity: most = 0, reason = "a new phase has begun. Buy again" } = offerOf(visit) ?? {};
  if (phase === undefined || pass === undefined) throw new Plain(sentence(`nothing was bought: ${reason}`));
  if (phase.price !== price) throw new Plain(PRICE_CHANGED);
  if (quantity > most) throw new Plain(`Nothing was bought: you can buy only ${counted(most, "more token")}.`);
  return purchaseOf(drop, account, phase, quantity, pass);
}

/** A wallet that speeds a transaction up, or cancels it, gives it another hash, so the first never gets a receipt. */
async function succeeds(
  provider: Provider,
  hash: string,
  { from, chainId }: Purchase,
  nonce: number,
): Promise<boolean> {
  const quietly = <T>(method: string, ...params: unknown[]): Promise<T | null> =>
    ask<T>(provider, method, ...params).catch(() => null);
  for (let overtaken = 0; overtaken < 10; await new Promise((wake) => setTimeout(wake, RECEIPT_POLL_MS))) {
    const receipt = await quietly<{ status: string }>("eth_getTransactionReceipt", hash);
    if (receipt) return Number(receipt.status) === 1;
    if (Number((await quietly("eth_chainId")) ?? chainId) !== Number(chainId)) break;
    if (Number(await quietly("eth_getTransactionCount", from, "latest")) > nonce) overtaken++;
  }
  throw new Plain(
    "The purchase was sent, but this page has lost track of it. Look in your wallet before you buy again.",
  );
}

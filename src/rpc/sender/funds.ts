import { formatEther, type Provider, type Signer } from "ethers";
import { TraitkitError } from "../../common/errors.js";
import type { Spent } from "./job.js";

export function providerOf(signer: Signer): Provider {
  if (signer.provider === null) throw new TraitkitError("The signer is not connected to a provider.");
  return signer.provider;
}

/** Fails unless the signer's balance covers an estimate. */
export async function ensureFunds(signer: Signer, { cost }: Pick<Spent, "cost">): Promise<void> {
  const address = await signer.getAddress();
  const balance = await providerOf(signer).getBalance(address);
  if (balance < cost) throw lackOfFunds(address, balance, cost);
}

export function lackOfFunds(address: string, balance: bigint, cost: bigint): TraitkitError {
  const coins = (wei: bigint): string =>
    Number(formatEther(wei)).toLocaleString("en-US", { maximumSignificantDigits: 4 });
  return new TraitkitError(
    `${address} holds ${coins(balance)} of the chain's coin, and the next step needs about ${coins(cost)}. ` +
      "Fund the account and run again.",
  );
}

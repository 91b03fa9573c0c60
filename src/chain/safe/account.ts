import { Contract, type Provider } from "ethers";
import { TraitkitError } from "../../common/errors.js";
import { chainIdOf } from "../../rpc/chain-id.js";
import { unlessRefused } from "../../rpc/optional-view.js";

const VIEWS = [
  "function getThreshold() view returns (uint256)",
  "function getOwners() view returns (address[])",
  "function VERSION() view returns (string)",
];

/** Whether `address` answers as a Safe that has been set up does. */
export async function isSafe(address: string, provider: Provider): Promise<boolean> {
  const contract = new Contract(address, VIEWS, provider);
  const ask = <T>(name: string): Promise<T | undefined> => unlessRefused<T>(contract.getFunction(name)());
  const [threshold = 0n, owners = [], version] = await Promise.all([
    ask<bigint>("getThreshold"),
    ask<string[]>("getOwners"),
    ask<string>("VERSION"),
  ]);
  return version !== undefined && threshold > 0n && threshold <= owners.length;
}

/** Fails, saying what is there instead, unless `address` is a Safe. */
export async function requireSafe(address: string, provider: Provider): Promise<void> {
  if ((await provider.getCode(address)) === "0x") {
    throw new TraitkitError(
      `--safe: ${address} has no code on chain ${await chainIdOf(provider)}. Check the address and --network, or deploy the Safe there first.`,
    );
  }
  if (await isSafe(address, provider)) return;
  throw new TraitkitError(`--safe: ${address} is a contract, but not a Safe: it names no owners and threshold.`);
}

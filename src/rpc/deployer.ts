import { concat, dataLength, getCreate2Address, keccak256, toBeHex, ZeroHash, type Provider } from "ethers";
import { TraitkitError } from "../common/errors.js";
import { chainIdOf, isLocalChain } from "./chain-id.js";
import { faultOf } from "./node-errors.js";
import type { Sender, Spent } from "./sender/job.js";
import { nothingSpent } from "./sender/run-jobs.js";

/** The deterministic deployer of EIP-7997. It takes a salt and then creation code, and deploys that by CREATE2. */
export const DEPLOYER = {
  address: "0x4e59b44847b379578588920cA78FbF26c0B4956C",
  code:
    "0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffe0" +
    "3601600081602082378035828234f58015156039578182fd5b8082525050506014600cf3",
};

/** Creation code whose result has no state and no owner, and does not depend on who deploys it, where or when. */
export interface SharedCode {
  /** Its name, for messages. */
  contract: string;
  data: string;
}

/** Whether the chain has the deployer. A local chain that lacks it is given it, if its node lets code be set. */
export async function ensureDeployer(provider: Provider): Promise<boolean> {
  const code = await provider.getCode(DEPLOYER.address);
  if (code !== "0x" || !isLocalChain(await chainIdOf(provider))) return code === DEPLOYER.code;
  // The usual keyless transaction runs out of gas at Glamsterdam's prices. Anvil knows this method too.
  const node = provider as Provider & { send?(method: string, params: unknown[]): Promise<unknown> };
  await node.send?.("hardhat_setCode", [DEPLOYER.address, DEPLOYER.code]).catch(() => undefined);
  return (await provider.getCode(DEPLOYER.address)) === DEPLOYER.code;
}

/** Where the deployer puts this creation code, on every chain. contracts/data/SharedCode.sol agrees. */
export function sharedAddress(data: string): string {
  return getCreate2Address(DEPLOYER.address, ZeroHash, keccak256(data));
}

/**
 * Whether the code is on a chain that has the deployer. Its address vouches for it, unless the node sets code at will,
 * so it is also compared with what the creation code returns. It fails on any other code.
 */
export async function isDeployedOnce({ contract, data }: SharedCode, provider: Provider): Promise<boolean> {
  const address = sharedAddress(data);
  const code = await provider.getCode(address);
  if (code === "0x") return false;
  // A public node may allow a call less gas than a deployment takes, which leaves the proof of the address.
  const expected = await provider
    .call({ data })
    .catch((error: unknown) => (faultOf(error) === undefined ? Promise.reject(error) : undefined));
  if (expected === undefined || expected === code) return true;
  throw new TraitkitError(
    `the node has other code than that of ${contract} at ${address}, where no transaction can have put it. ` +
      "Use another node, or restart the local chain.",
  );
}

/**
 * Deploys the code unless the chain has it, and gives its address. The chain must have the deployer.
 *
 * @example if (await ensureDeployer(provider)) await deployOnce({ contract: "Art", data }, sender, provider);
 */
export async function deployOnce(
  shared: SharedCode,
  sender: Sender,
  provider: Provider,
  label = `Deploying ${shared.contract}`,
): Promise<{ address: string; spent: Spent }> {
  const address = sharedAddress(shared.data);
  if (await isDeployedOnce(shared, provider)) return { address, spent: nothingSpent() };
  // Nothing needs writing down: a run that is killed finds the code at its address.
  const spent = await sender.deploy(label, unlessDeployed(shared.data), () => Promise.resolve());
  if (await isDeployedOnce(shared, provider)) return { address, spent };
  throw new TraitkitError(`${label}: the node shows no code at ${address} after the deployment. Run again.`);
}

/**
 * Creation code that calls the deployer unless the code is there by then, and leaves none of its own. A plain call to
 * the deployer would fail, and burn all its gas, when someone else's is mined first.
 */
function unlessDeployed(data: string): string {
  const push3 = (value: number): string => concat(["0x62", toBeHex(value, 3)]);
  const size = dataLength(data);
  return concat([
    // PUSH20 address, EXTCODESIZE, PUSH1 end, JUMPI
    ...["0x73", sharedAddress(data), "0x3b604757"],
    // CODECOPY(32, start of data, size), which leaves a salt of zeros before it
    ...[push3(size), "0x6049602039"],
    // CALL(GAS, deployer, 0, 0, 32 + size, 0, 0)
    ...["0x5f5f", push3(32 + size), "0x5f5f73", DEPLOYER.address, "0x5af1"],
    // PUSH1 end, JUMPI, REVERT(0, 0); end: JUMPDEST, STOP
    ...["0x6047575f5ffd5b00", data],
  ]);
}

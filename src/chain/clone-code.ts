import { getAddress, type Provider } from "ethers";

/** ERC-1167. Mirrors contracts/clones/CloneCode.sol. */
const CLONE = /^0x363d3d373d3d3d363d73([0-9a-f]{40})5af43d82803e903d91602b57fd5bf3$/;

/** The contract that a clone with this code runs; undefined for any other code. */
export function implementationIn(code: string): string | undefined {
  const address = CLONE.exec(code)?.[1];
  return address === undefined ? undefined : getAddress(`0x${address}`);
}

/** The code that answers calls to `address`: its own, or for a clone its implementation's. */
export async function codeBehind(provider: Provider, address: string): Promise<string> {
  const code = await provider.getCode(address);
  const implementation = implementationIn(code);
  return implementation === undefined ? code : provider.getCode(implementation);
}

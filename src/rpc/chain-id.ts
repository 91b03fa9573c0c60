import type { Provider } from "ethers";

/** Whether the id is that of a development chain, which forgets everything when it restarts. */
export function isLocalChain(chainId: number): boolean {
  return chainId === 31337 || chainId === 1337;
}

export async function chainIdOf(provider: Provider): Promise<number> {
  return Number((await provider.getNetwork()).chainId);
}

export async function genesisHashOf(provider: Provider): Promise<string> {
  // A public node may have pruned its early blocks, and a public chain's id is enough to tell it by.
  return isLocalChain(await chainIdOf(provider)) ? ((await provider.getBlock(0))?.hash ?? "") : "";
}

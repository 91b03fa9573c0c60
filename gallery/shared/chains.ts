const CHAINS: Record<number, string> = {
  1: "Ethereum",
  10: "OP Mainnet",
  137: "Polygon",
  1337: "Local",
  8453: "Base",
  13371: "Immutable zkEVM",
  13473: "Immutable Testnet",
  31337: "Local",
  42161: "Arbitrum One",
  80002: "Polygon Amoy",
  84532: "Base Sepolia",
  560048: "Hoodi",
  11155111: "Sepolia",
};
const COINS: Record<number, string> = { 137: "POL", 13371: "IMX", 13473: "tIMX", 80002: "POL" };

export const chainName = (chainId: number): string => CHAINS[chainId] ?? `Chain ${chainId}`;

/** The symbol of the chain's own coin. That of an unknown chain is not guessed. */
export const coinOf = (chainId: number): string => COINS[chainId] ?? (chainId in CHAINS ? "ETH" : "coins");

import { grouped } from "../../src/common/text.js";

/** The blocks after which Ponder takes a block for final, by chain id. It replays up to twice as many at a restart. */
const FINALITY: Record<number, number> = { 1: 65, 11155111: 65, 137: 200, 42161: 240 };
const USUAL_FINALITY = 30;

/** A warning, if the node has dropped state that a restart may need. `readAt` rejects for a block that it has dropped. */
export async function oldStateWarning(
  { chainId, head, startBlock }: { chainId: number; head: number; startBlock: number },
  readAt: (block: number) => Promise<unknown>,
): Promise<string | undefined> {
  const replayed = 2 * (FINALITY[chainId] ?? USUAL_FINALITY);
  const oldest = Math.max(head - replayed, startBlock);
  try {
    await readAt(oldest);
    return undefined;
  } catch {
    return (
      `The node at RPC_URL does not give the state of block ${grouped(oldest)}. On this chain a restart replays up to ` +
      `${replayed} blocks, and the indexer exits if it needs a state that is gone. Use an archive node.`
    );
  }
}

import { keccak256, toHex, type Hex } from "viem";
import { TraitkitError } from "../../src/common/errors.js";
import { retry } from "../../src/common/retry.js";
import { isLocalChain } from "../../src/rpc/chain-id.js";
import { answerTo, gettersOf, type Request } from "./node.js";
import type { Settings } from "./settings.js";

/** What the node says of the chain and the contract. */
export interface Target {
  chainId: number;
  isLocal: boolean;
  startBlock: number;
  /** The newest block when the indexer started. */
  head: number;
  /** A Traitkit contract: it reads many tokens a call, and tells unset from zero. */
  isOurs: boolean;
  /** Differs whenever the tables would. */
  fingerprint: string;
}

const ERC_7496 = "0xaf332f3e";

export async function findTarget(settings: Settings, requestOnce: Request): Promise<Target> {
  const { contract, document, gateway } = settings;
  const request: Request = (...args) => retry(() => requestOnce(...args), { attempts: 5 });
  const chainId = Number(await request("eth_chainId"));
  const head = Number(await request("eth_blockNumber"));
  const existsAt = async (block: number): Promise<boolean> =>
    (await request("eth_getCode", contract, toHex(block))) !== "0x";
  if (!(await existsAt(head))) throw new TraitkitError(`CONTRACT ${contract} has no code on chain ${chainId}.`);

  const getters = gettersOf(contract, (call) => request("eth_call", call, "latest"));
  const isOurs = (await answerTo(getters.readTraits([[], []]))) !== undefined;
  if (!isOurs && !(await answerTo(getters.supportsInterface([ERC_7496])))) {
    if ((await answerTo(getters.getTraitMetadataURI())) === undefined) {
      throw new TraitkitError(`CONTRACT ${contract} is not an ERC-7496 contract.`);
    }
  }

  const startBlock = await startOf(settings, head, existsAt);
  const isLocal = isLocalChain(chainId);
  // A local chain that was restarted has the same id and addresses, and another past.
  const past = isLocal && (await request<{ hash: Hex }>("eth_getBlockByNumber", toHex(startBlock), false)).hash;
  const inputs = [chainId, contract, startBlock, past, document, gateway !== undefined];
  const fingerprint = keccak256(toHex(JSON.stringify(inputs))).slice(2, 18);
  return { chainId, isLocal, startBlock, head, isOurs, fingerprint };
}

async function startOf(
  { startBlock }: Settings,
  head: number,
  existsAt: (block: number) => Promise<boolean>,
): Promise<number> {
  if (startBlock !== undefined) {
    // A node that has pruned that block can still continue tables that are nearly up to date.
    if (startBlock <= head && (startBlock === 0 || !(await existsAt(startBlock - 1).catch(() => false)))) {
      return startBlock;
    }
    throw new TraitkitError(
      `START_BLOCK ${startBlock} is after the contract's deployment, so tokens would be missed. Lower it, or leave it out.`,
    );
  }
  let [low, high] = [0, head];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    const exists = await existsAt(middle).catch((error: Error) => {
      throw new TraitkitError(`${error.message}. To find the deployment, use an archive node or give START_BLOCK.`);
    });
    if (exists) high = middle;
    else low = middle + 1;
  }
  return low;
}

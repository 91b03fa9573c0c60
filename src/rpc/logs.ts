import type { Log, Provider, TopicFilter } from "ethers";
import { TraitkitError } from "../common/errors.js";
import { retry } from "../common/retry.js";
import { grouped } from "../common/text.js";
import { faultOf, isTooWide } from "./node-errors.js";
import { behind } from "./provider.js";

export interface LogPage {
  logs: Log[];
  /** Every log up to and including this block has now been given. */
  toBlock: number;
}

/** Pages that must pass before a wider one is tried. It doubles with each such try that fails, so a fixed limit costs few. */
const FIRST_PATIENCE = 2;

/**
 * The logs of blocks `fromBlock` to `toBlock`, both included, in order, in pages as wide as the node allows.
 *
 * @example for await (const { logs } of readLogs(provider, { address }, 0, await provider.getBlockNumber())) use(logs);
 */
export async function* readLogs(
  provider: Provider,
  filter: { address: string | string[]; topics?: TopicFilter },
  fromBlock: number,
  toBlock: number,
): AsyncGenerator<LogPage> {
  if (fromBlock > toBlock) return;
  // Asked for blocks that it does not have, a node may leave their logs out without a word.
  await retry(async () => {
    const head = await provider.getBlockNumber();
    if (head < toBlock) throw behind(head, toBlock);
  });

  let width = toBlock - fromBlock + 1;
  let patience = FIRST_PATIENCE;
  let passed = 0;
  let isTrial = false;
  for (let from = fromBlock; from <= toBlock;) {
    const to = Math.min(from + width - 1, toBlock);
    let logs: Log[];
    try {
      logs = await provider.getLogs({ ...filter, fromBlock: from, toBlock: to });
    } catch (error) {
      const fault = faultOf(error);
      if (fault === undefined || !isTooWide(fault)) throw error;
      if (from === to) {
        throw new TraitkitError(`The node refuses the logs of block ${grouped(from)} (${fault.message}). Use another.`);
      }
      width = narrower(fault.message, to - from + 1);
      if (isTrial) patience *= 2;
      [passed, isTrial] = [0, false];
      continue;
    }
    yield { logs: logs.sort((a, b) => a.blockNumber - b.blockNumber || a.index - b.index), toBlock: to };
    from = to + 1;
    if (isTrial) patience = FIRST_PATIENCE;
    isTrial = ++passed >= patience;
    if (isTrial) [width, passed] = [width * 2, 0];
  }
}

/** The width that a refusal suggests or names as the limit, and otherwise half of the one refused. */
function narrower(message: string, refused: number): number {
  const [, first, last] = /\[(0x[0-9a-f]+), ?(0x[0-9a-f]+)\]/i.exec(message) ?? [];
  const limit =
    /(?:range:? |range \d+ exceeds limit of |limited to a |up to a |ranges over )(\d[\d,]*)(?![\d,]*(k| exc))/i;
  const named = first === undefined ? Number(limit.exec(message)?.[1]?.replaceAll(",", "")) : Number(last) - +first + 1;
  return named >= 1 && named < refused ? named : Math.floor(refused / 2);
}

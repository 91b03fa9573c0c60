import type { Log, Provider } from "ethers";
import { TraitkitError } from "../common/errors.js";
import { grouped } from "../common/text.js";
import { type LogFilter, readRange } from "./log-range.js";
import { faultOf, isTimeout, isTooWide } from "./node-errors.js";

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
  filter: LogFilter,
  fromBlock: number,
  toBlock: number,
): AsyncGenerator<LogPage> {
  let width = toBlock - fromBlock + 1;
  let patience = FIRST_PATIENCE;
  let passed = 0;
  let isTrial = false;
  for (let from = fromBlock; from <= toBlock;) {
    const to = Math.min(from + width - 1, toBlock);
    let logs: Log[];
    try {
      logs = await readRange(provider, filter, from, to);
    } catch (error) {
      const fault = faultOf(error);
      if (!isTimeout(error) && (fault === undefined || !isTooWide(fault))) throw error;
      const reason = fault?.message ?? "timed out";
      if (from === to) {
        throw new TraitkitError(`The node refuses the logs of block ${grouped(from)} (${reason}). Use another.`);
      }
      width = narrower(reason, to - from + 1);
      if (isTrial) patience *= 2;
      [passed, isTrial] = [0, false];
      continue;
    }
    yield { logs, toBlock: to };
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

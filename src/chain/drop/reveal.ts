import { setTimeout as sleep } from "node:timers/promises";
import type { JsonRpcApiProvider, Provider } from "ethers";
import { timeText } from "../../collection/drop/phases.js";
import { TraitkitError } from "../../common/errors.js";
import type { Reporter } from "../../common/reporter.js";
import { counted, grouped } from "../../common/text.js";
import { rawHeaderOf } from "../../rpc/block-header.js";
import { chainIdOf, isLocalChain } from "../../rpc/chain-id.js";
import { unlessRefused } from "../../rpc/optional-view.js";
import { phaseAt } from "./offer.js";
import { planClose, type SalePlan } from "./running.js";
import { askLocal, saleAt, saleCall, type Drop } from "./state.js";

/** EIP-2935's contract. */
const HISTORY = "0x0000F90827F1C53a10cb7A02335B175320002935";
/** How many blocks back a hash can be read: by the EVM alone, and with that contract. */
const REACH = { plain: 256, history: 8191, arbitrumHistory: 393_168 };
const SAMPLED_BLOCKS = 100;
const POLL_MS = 2000;

/** What a reveal needs next. */
export type RevealStep = "close" | "wait" | "redraw" | "draw" | "done";

export async function revealStepOf(drop: Drop): Promise<RevealStep> {
  if (drop.revealed) return "done";
  if (!drop.closed) return "close";
  if ((await drop.provider.getBlockNumber()) <= drop.drawBlock) return "wait";
  // Only the contract knows for sure which hashes it can read.
  const redrawing = saleAt(drop.sale, drop.provider).redraw.staticCall();
  return (await unlessRefused(redrawing.then(() => true))) === true ? "redraw" : "draw";
}

/** The calls of a reveal's next step. Each step rests on the one before, so they are planned one at a time. */
export async function planReveal(
  drop: Drop,
  provider: JsonRpcApiProvider,
  account: string,
): Promise<SalePlan & { step: RevealStep }> {
  const [step, block] = [await revealStepOf(drop), `block ${grouped(drop.drawBlock)}`];
  const revealed = `The drop is revealed: ${counted(drop.dealt, "token")} got a row by ${block}.`;
  switch (step) {
    case "done":
      return {
        step,
        jobs: [],
        effect: drop.isShuffled ? revealed : "This drop is not shuffled, so it needs no reveal.",
      };
    case "close":
      if (phaseAt(drop) === -1) return { step, ...(await planClose(drop, account)) };
      throw new TraitkitError(
        `the sale runs until ${timeText(drop.phases.at(-1)?.end ?? 0)}, and has ${counted(drop.left, "token")} left. ` +
          'Wait for its end, or have its owner end it with "nft drop <dir> close".',
      );
    case "wait":
      return { step, jobs: [], effect: `The draw waits for ${block} to pass.` };
    case "redraw": {
      const effect = `Nobody drew while ${block} was in reach, so another is chosen. This redraw is public, and counted.`;
      return { step, jobs: [saleCall("Choosing another block", drop.sale, "redraw")], effect };
    }
    case "draw": {
      const header = drop.source === "randao" ? await rawHeaderOf(provider, drop.drawBlock) : "0x";
      return { step, jobs: [saleCall("Drawing", drop.sale, "draw", header)], effect: revealed };
    }
  }
}

/** Returns once the chosen block is past. A local chain is mined block by block: one that is skipped has no hash. */
export async function awaitDrawBlock({ provider, drawBlock }: Drop, reporter: Reporter): Promise<void> {
  const start = await provider.getBlockNumber();
  for (let head = start; head <= drawBlock;) {
    if ((await askLocal(provider, "evm_mine")) === undefined) await sleep(POLL_MS);
    head = await provider.getBlockNumber();
    reporter.progress("Waiting for the chosen block", head - start, drawBlock + 1 - start);
  }
}

/** When a closed drop can be drawn, and until when. */
export async function drawWindowText({ provider, drawBlock, source }: Drop): Promise<string> {
  const long = source === "arbitrumBlockHash" ? REACH.arbitrumHistory : REACH.history;
  const reach = (await provider.getCode(HISTORY)) === "0x" ? REACH.plain : long;
  const [head, pace] = await Promise.all([provider.getBlockNumber(), secondsPerBlock(provider)]);
  const inAbout = (block: number): string => {
    const minutes = Math.floor(((block - head) * (pace ?? 0)) / 60);
    const span = minutes < 120 ? counted(minutes, "minute") : counted(Math.floor(minutes / 60), "hour");
    return pace === undefined || block <= head ? "" : ` (${minutes === 0 ? "within a minute" : `in about ${span}`})`;
  };
  return (
    `The seed comes from block ${grouped(drawBlock)}${inAbout(drawBlock)}, which stays in reach for ` +
    `${grouped(reach)} blocks, until ${grouped(drawBlock + reach)}${inAbout(drawBlock + reach)}.`
  );
}

async function secondsPerBlock(provider: Provider): Promise<number | undefined> {
  const head = await provider.getBlock("latest");
  if (head === null || head.number <= SAMPLED_BLOCKS || isLocalChain(await chainIdOf(provider))) return undefined;
  const earlier = await provider.getBlock(head.number - SAMPLED_BLOCKS);
  return earlier === null ? undefined : (head.timestamp - earlier.timestamp) / SAMPLED_BLOCKS;
}

import type { Provider } from "ethers";
import type { TraitVouchers } from "../../bindings/index.js";
import { TraitkitError } from "../../common/errors.js";
import { unlessRefused } from "../../rpc/optional-view.js";

/** Mirrors `CLOCK_TOLERANCE` in contracts/vouchers/TraitVouchers.sol, in seconds. */
const TOLERANCE = 3600;
/** What `cancelAll` sets `cancelledUpTo` to. */
const FOR_GOOD = 2n ** 64n - 1n;

/** The latest time that this process gave out for each voucher contract, which orders the vouchers of all its keys. */
const latest = new Map<string, Promise<bigint>>();

export interface IssueTime {
  /** In microseconds, and never the same twice. */
  issuedAt: bigint;
  /** The second from which a deadline counts. */
  now: number;
}

/**
 * Gives the times of one signer's vouchers, in the order in which they are asked for. A time far ahead of the chain's
 * is refused and forgotten: its voucher would fail at first, and later undo every one that was signed in between.
 */
export function issueClock(
  vouchers: TraitVouchers,
  provider: Provider,
  signer: string,
  { chainId, contract }: { chainId: number; contract: string },
): () => Promise<IssueTime> {
  const key = `${chainId}:${contract}`;

  async function check(clockMs: number): Promise<IssueTime> {
    const [block, cancelled] = await Promise.all([provider.getBlock("latest"), vouchers.cancelledUpTo(signer)]);
    if (cancelled === FOR_GOOD) {
      throw new TraitkitError(`all vouchers of ${signer} are cancelled for good. Sign with another key.`);
    }
    const [seconds, chainTime, issuedAt] = [Math.floor(clockMs / 1000), block?.timestamp ?? 0, BigInt(clockMs) * 1000n];
    if (seconds > chainTime + TOLERANCE && !(await nextBlockTakes(issuedAt))) {
      const [ours, theirs] = [seconds, chainTime].map((time) => new Date(time * 1000).toISOString());
      throw new TraitkitError(
        `this machine's time, ${ours}, is more than an hour ahead of the chain's, ${theirs}. ` +
          "Set the clock, or use a node that has caught up. Nothing was signed.",
      );
    }
    // A development chain's clock runs ahead of the real one.
    return { issuedAt, now: Math.max(seconds, chainTime) };
  }

  /** A chain that makes blocks on demand may have an old last one. `cancelUpTo` checks a time as a voucher's is. */
  async function nextBlockTakes(issuedAt: bigint): Promise<boolean> {
    const call = await vouchers.cancelUpTo.populateTransaction(signer, issuedAt);
    return (await unlessRefused(provider.call({ ...call, from: signer, blockTag: "pending" }))) !== undefined;
  }

  return () => {
    // The turn is taken before anything is awaited, so that a slow node cannot change the order of two vouchers.
    const before = latest.get(key) ?? Promise.resolve(0n);
    const taken = Promise.all([before, check(Date.now())]).then(([last, { issuedAt, now }]) => ({
      issuedAt: issuedAt > last ? issuedAt : last + 1n,
      now,
    }));
    latest.set(
      key,
      taken.then(
        ({ issuedAt }) => issuedAt,
        () => before,
      ),
    );
    return taken;
  };
}

import type { Provider } from "ethers";
import { isLocalChain } from "../chain-id.js";

/** A nonce that this process has used. */
export interface Claim {
  provider: Provider;
  nonce: number;
  /** Of every form that was sent, since any of them may be the one that is mined. */
  hashes: string[];
  /** Undefined while the write is waited for. */
  end?: { at: number; isMined: boolean };
}

/** After this, even a node that lags counts a write that was mined. */
const MEMORY_MS = 300_000;
/** Any one answer may come from a node that lags. */
const OPINIONS = 3;

const lanes = new Map<string, Lane>();

/** The writes of one address under one chain id, whichever collection, signer object or provider they go through. */
export class Lane {
  #turn: Promise<unknown> = Promise.resolve();
  #claims: Claim[] = [];

  private constructor(
    private readonly chainId: number,
    private readonly address: string,
  ) {}

  static of(chainId: number, address: string): Lane {
    const key = `${chainId}:${address.toLowerCase()}`;
    const lane = lanes.get(key) ?? new Lane(chainId, address);
    lanes.set(key, lane);
    return lane;
  }

  /** Runs `send` after all that were asked for before it, and remembers the nonce that it used. */
  inTurn<T extends Claim>(send: () => Promise<T>): Promise<T> {
    const sending = this.#turn.then(async () => {
      const claim = await send();
      // Of a provider's writes that are mined, the last one says all.
      const lastMined = this.#claims.findLast(({ provider, end }) => provider === claim.provider && end?.isMined);
      const isOutdated = (old: Claim): boolean =>
        old.provider === claim.provider &&
        old.end !== undefined &&
        (old.nonce === claim.nonce || (old.end.isMined && old !== lastMined));
      this.#claims = [...this.#claims.filter((old) => !isOutdated(old)), claim];
      return claim;
    });
    this.#turn = sending.catch(() => undefined);
    return sending;
  }

  /** The node's count alone will not do: ethers caches it, and a node may not have heard of the last write yet. */
  async nextNonce(provider: Provider): Promise<number> {
    this.#claims = this.#claims.filter(({ end }) => end === undefined || Date.now() - end.at < MEMORY_MS);
    const length = this.#claims.some((claim) => claim.provider === provider) ? 1 : OPINIONS;
    const counts = Array.from({ length }, () => provider.getTransactionCount(this.address, "pending"));
    const pending = Math.max(...(await Promise.all(counts)));

    const ahead = this.#claims.filter(({ nonce }) => nonce >= pending).sort((a, b) => b.nonce - a.nonce);
    const isGivenUp = ({ end }: Claim): boolean => end?.isMined === false;
    // If the pool has lost a write that nobody sends again, the node's count is the gap that later ones wait behind.
    const atGap = ahead.filter((claim) => claim.nonce === pending && claim.provider === provider);
    if (atGap.length > 0 && atGap.every(isGivenUp)) return pending;
    for (const claim of ahead) {
      if (!isGivenUp(claim) && (await this.#holdsOn(provider, claim))) return claim.nonce + 1;
    }
    return pending;
  }

  /** Chains may share an id, and a local one can be rewound, so a claim does not bind every provider. */
  async #holdsOn(provider: Provider, claim: Claim): Promise<boolean> {
    const isLocal = isLocalChain(this.chainId);
    if (claim.provider === provider && (claim.end === undefined || !isLocal)) return true;
    // ethers caches a null, and the same transaction may be sent again on a rewound chain. So each case has its method.
    const find = (hash: string): Promise<unknown> =>
      claim.provider !== provider && claim.end !== undefined
        ? provider.getTransactionReceipt(hash)
        : provider.getTransaction(hash);
    for (const hash of claim.hashes) {
      if ((await find(hash).catch(() => null)) !== null) return true;
    }
    return (claim.end === undefined || !isLocal) && isSameChain(provider, claim.provider).catch(() => false);
  }
}

/** Whether two providers agree on the newest block that both have. */
async function isSameChain(...providers: [Provider, Provider]): Promise<boolean> {
  const number = Math.min(...(await Promise.all(providers.map((provider) => provider.getBlockNumber()))));
  const [first, second] = await Promise.all(providers.map(async (provider) => (await provider.getBlock(number))?.hash));
  return number > 0 && first !== undefined && first === second;
}

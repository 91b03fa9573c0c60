import type { Provider, TransactionReceipt } from "ethers";
import type { DynamicCollection } from "../../bindings/index.js";
import { groupBy } from "../../common/batches.js";
import { TraitkitError } from "../../common/errors.js";
import { revertIn } from "../../rpc/node-errors.js";
import { packGroup, type TraitWords } from "../../traits/packing.js";
import { isWide, Kind, UNLIMITED } from "../../traits/spec.js";
import type { Trait } from "../../traits/trait.js";
import { wordToHex } from "../../traits/word.js";
import { collectionAbi } from "../contracts.js";
import { readLayout, type ChainTrait } from "../reader.js";
import { explained } from "../reverts.js";
import { ROLES } from "../roles.js";
import { firstReleaseKind } from "./code.js";

type Send = (data: string) => Promise<TransactionReceipt>;

/** How often an addition starts again because another writer came first. */
const ATTEMPTS = 5;

/** Writes that get round the faults of the first release's contracts. */
export class ReleasedWrites {
  private constructor(
    private readonly contract: DynamicCollection,
    /** Undefined if the account may not load traits. */
    private readonly layout: readonly ChainTrait[] | undefined,
  ) {}

  /** Undefined for a later contract. All is read here, since a write that waited for a read would lose its turn. */
  static async open(
    contract: DynamicCollection,
    provider: Provider,
    account: string,
  ): Promise<ReleasedWrites | undefined> {
    if ((await firstReleaseKind(provider, await contract.getAddress())) === undefined) return undefined;
    const mayLoad = await contract.hasRole(ROLES.writer, account);
    return new ReleasedWrites(contract, mayLoad ? await readLayout(contract) : undefined);
  }

  /**
   * `mintWithTraits`, which `plain` calls, closes only the groups in which it stores something. Where that would leave
   * a trait with a limit open, this mints with a load for every group.
   */
  async mint(
    lot: { to: string; id: bigint; amount: bigint },
    words: TraitWords,
    plain: string,
    send: Send,
  ): Promise<TransactionReceipt> {
    const { layout = [] } = this;
    const groups = [...groupBy(layout, ({ group }) => group)].map(([index, traits]) => ({ index, traits }));
    const isStored = ({ key, zeroClears }: ChainTrait): boolean =>
      words.has(key) && !(zeroClears && words.get(key) === 0n);
    const staysOpen = groups.some(
      ({ traits }) => !traits.some(isStored) && traits.some(({ changeLimit }) => changeLimit !== UNLIMITED),
    );
    const canPack = [...words].every(([key, word]) => layout.some((trait) => trait.key === key && holds(trait, word)));
    // With no values, the token waits for a reveal.
    if (words.size === 0 || !staysOpen || !canPack) return send(plain);

    const lots = [{ to: lot.to, firstId: lot.id, lastId: lot.id, amount: lot.amount }];
    const loads = groups.map((group) => packGroup(group, lot.id, [words]));
    return send(collectionAbi.encodeFunctionData("mintLots", [lots, loads])).catch((error: unknown) => {
      // The role may be gone. And for a value that is refused, the plain mint names the trait.
      if (!isRevert(error, "AccessControlUnauthorizedAccount") && !isRevert(error, "InvalidTraitLoad")) throw error;
      return send(plain);
    });
  }

  /** After `adjustTrait` failed with `refusal`: sets the sum if `setTrait` takes it, and else fails the same way. */
  async adjust(refusal: unknown, id: bigint, trait: Trait, delta: bigint, send: Send): Promise<TransactionReceipt> {
    if (!isRevert(refusal, "TraitValueOutOfBounds")) throw refusal;
    const valueOf = (word: bigint): bigint => (trait.signed ? BigInt.asIntN(256, word) : BigInt.asUintN(256, word));
    for (let attempt = 1; ; attempt++) {
      const before = await explained(this.contract.getTraitValue(id, trait.key), [trait]);
      const sum = valueOf(BigInt(before)) + delta;
      const word = BigInt.asUintN(256, sum);
      const isAllowed = (sum >= trait.min && sum <= trait.max) || (valueOf(word) === sum && trait.mappings.has(word));
      if (!isAllowed) throw refusal;
      try {
        return await send(
          collectionAbi.encodeFunctionData("compareAndSetTrait", [id, trait.key, before, wordToHex(word)]),
        );
      } catch (error) {
        if (attempt === ATTEMPTS || !isRevert(error, "TraitValueChanged")) throw error;
      }
    }
  }
}

/** Whether the word has a cell, as the trait was when it was read. */
function holds({ kind, zeroClears, min, max, mapped }: ChainTrait, word: bigint): boolean {
  if (word === 0n && zeroClears) return true;
  if (kind === Kind.KeyedList) return mapped.includes(word);
  return isWide(kind) || BigInt.asUintN(256, word - min) <= BigInt.asUintN(256, max - min);
}

function isRevert(error: unknown, name: string): boolean {
  const selector = collectionAbi.getError(name)?.selector;
  return (
    error instanceof TraitkitError && selector !== undefined && revertIn(error.cause)?.startsWith(selector) === true
  );
}

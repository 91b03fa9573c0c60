import type { TransactionReceipt } from "ethers";
import { at, TraitkitError } from "../../common/errors.js";
import type { Account } from "../../rpc/account.js";
import { revertIn } from "../../rpc/node-errors.js";
import { encodeValue, type TraitInput } from "../../traits/codec.js";
import { findTrait } from "../../traits/trait.js";
import { wordToHex } from "../../traits/word.js";
import { collectionAbi } from "../contracts.js";
import { decodeLog } from "../events.js";
import type { ReleasedWrites } from "../released/writes.js";
import { explained } from "../reverts.js";
import { setterData } from "../writes/calls.js";
import { explainStep } from "./bounds.js";
import { CollectionReader, idOf, type Opened, type TokenId } from "./reading.js";
import { type Amount, deltaFor, type Inputs, type NumberName, type Output, readWord, wordsFor } from "./values.js";

const VALUE_CHANGED = collectionAbi.getError("TraitValueChanged")?.selector ?? "";

/** Who sends a client's writes. */
export interface Writer {
  account: Account;
  released: ReleasedWrites | undefined;
}

/** Reading, and the writes to one token: all that a page needs. `T` comes from `nft types`. */
export class HolderClient<T> extends CollectionReader<T> {
  /** `writer` is asked at each write, since a wallet's account may change. */
  constructor(
    opened: Opened,
    private readonly writer: () => Writer | Promise<Writer> | undefined,
  ) {
    super(opened);
  }

  /**
   * Sets traits of one token, all or none. Null clears a trait whose document maps zero.
   *
   * @example await heroes.set(7n, { Level: 12, Weapon: "Sling" });
   */
  async set(id: TokenId, values: Inputs<T>): Promise<TransactionReceipt> {
    const encode = (): Map<string, bigint> => at(`token ${id}`, () => wordsFor(this.document.traits, values));
    return this.encoded(encode, async (words) => {
      if (words.size === 0) throw new TraitkitError(`token ${id}: no value was given.`);
      if (words.size > 1) this.requireTraitkit("setting several traits at once");
      return this.send(setterData(idOf(id), words));
    });
  }

  /**
   * Adds to a number in the contract itself, so that two writers cannot lose an update. Gives the value that resulted.
   *
   * @example const { value: level } = await heroes.adjust(7n, "Level", 1);
   */
  async adjust<Name extends NumberName<T> & keyof T>(
    id: TokenId,
    name: Name,
    delta: Amount,
  ): Promise<{ value: Output<T[Name]>; receipt: TransactionReceipt }> {
    this.requireTraitkit("adjust");
    const trait = findTrait(this.document.traits, name);
    const scaled = at(`token ${id}`, () => deltaFor(trait, delta));
    const writer = this.writer();
    const adjusting = this.send(collectionAbi.encodeFunctionData("adjustTrait", [idOf(id), trait.key, scaled]), writer);
    const receipt = await adjusting
      .catch(
        async (error: unknown) =>
          (await writer)?.released?.adjust(error, idOf(id), trait, scaled, (data) => this.send(data, writer)) ??
          adjusting,
      )
      .catch(async (error: unknown) => {
        throw await explainStep(error, this.opened.contract, { id: idOf(id), trait, step: scaled });
      });
    const [word = 0n] = receipt.logs
      .flatMap(decodeLog)
      .flatMap((event) => (event.type === "trait" && event.key === trait.key ? [event.word] : []));
    return { value: readWord(trait, word) as Output<T[Name]>, receipt };
  }

  /**
   * Sets a trait only if it still is `expected`; null if it is not. The contract takes an unset trait for zero.
   *
   * @example const isEquipped = (await heroes.compareAndSet(7n, "Weapon", undefined, "Sling")) !== null;
   */
  async compareAndSet<Name extends keyof T & string>(
    id: TokenId,
    name: Name,
    expected: Inputs<T>[Name] | undefined,
    value: Exclude<Inputs<T>[Name], undefined>,
  ): Promise<TransactionReceipt | null> {
    this.requireTraitkit("compareAndSet");
    const encode = (): string => {
      const trait = findTrait(this.document.traits, name);
      const wordOf = (input: unknown): string =>
        at(`token ${id}`, () => wordToHex(encodeValue(trait, input as TraitInput)));
      const before = expected === undefined ? wordToHex(0n) : wordOf(expected);
      return collectionAbi.encodeFunctionData("compareAndSetTrait", [idOf(id), trait.key, before, wordOf(value)]);
    };
    return this.encoded(encode, (data) => this.send(data)).catch((error: unknown) => {
      if (error instanceof TraitkitError && revertIn(error.cause)?.startsWith(VALUE_CHANGED) === true) return null;
      throw error;
    });
  }

  protected async send(data: string, writer = this.writer()): Promise<TransactionReceipt> {
    // No needless await: a write takes its place in the account's queue when it is called.
    const { account } = required(writer instanceof Promise ? await writer : writer);
    return explained(account.send({ to: this.address, data }), this.document.traits);
  }
}

/** What a write needs, which a client that was opened with a provider lacks. */
export function required<Sender>(sender: Sender | undefined): Sender {
  if (sender !== undefined) return sender;
  throw new TraitkitError("this collection was opened with a provider. Open it with a signer to write.");
}

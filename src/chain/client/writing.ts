import type { TransactionReceipt } from "ethers";
import { parseAddress } from "../../collection/config.js";
import { withTrees, type ListedPhase } from "../../collection/drop/phases.js";
import { parseUint, type Token } from "../../collection/token.js";
import { at, TraitkitError } from "../../common/errors.js";
import type { Account } from "../../rpc/account.js";
import type { Bill } from "../../rpc/sender/spending.js";
import { wordToHex } from "../../traits/word.js";
import { collectionAbi } from "../contracts.js";
import type { DropOffer } from "../drop/offer.js";
import { planPurchase, purchasedIds, readOffer } from "../drop/purchase.js";
import { readDrop, type Drop } from "../drop/state.js";
import type { LaunchOptions } from "../launch/index.js";
import { valuesOf } from "../reader.js";
import type { ReleasedWrites } from "../released/writes.js";
import { explained } from "../reverts.js";
import { planChanges } from "../writes/index.js";
import { HolderClient, required } from "./holder.js";
import { burnData, lotFor, type Mint, mintJobs } from "./minting.js";
import type { OwnText } from "./own-text.js";
import { idOf, type Opened, type TokenId } from "./reading.js";
import { givenValues, type Inputs, wordsFor } from "./values.js";

/** Adds a token to the collection's folder, and launches that. */
export type LaunchToken = (token: Token, options: LaunchOptions) => Promise<Bill>;

/** A collection whose traits are read and written by name. `T` comes from `nft types`. */
export class CollectionClient<T> extends HolderClient<T> {
  #lists: ListedPhase[] | undefined;

  constructor(
    opened: Opened,
    private readonly account: Account | undefined,
    private readonly released?: ReleasedWrites,
    private readonly launchToken?: LaunchToken,
  ) {
    super(opened, () => account && { account, released });
  }

  /**
   * Sets traits of many tokens, sending only what differs, by the cheapest mix of setters. It may take several
   * transactions, and sends none unless all of them pass when tried.
   *
   * @example await heroes.setMany([[1n, { Level: 2 }], [2n, { Level: 5, Karma: -3 }]]);
   */
  async setMany(changes: Iterable<readonly [id: TokenId, values: Inputs<T>]>): Promise<TransactionReceipt[]> {
    this.requireTraitkit("setMany");
    const account = this.#requireAccount();
    const wanted = Array.from(changes, ([id, values]) => ({
      id: idOf(id),
      place: `token ${id}`,
      values: givenValues(values),
    }));
    const check = (): void =>
      wanted.forEach(({ place, values }) =>
        at(place, () => wordsFor(this.document.traits, Object.fromEntries(values))),
      );
    return this.encoded(check, async () => {
      const { traits } = this.document;
      const { jobs } = await planChanges(this.opened.contract, traits, wanted, account.address);
      return explained(account.sendJobs(jobs), traits);
    });
  }

  /**
   * Mints a new id with its first values, fixed ones too. `amount` is for an ERC-1155. An id that has a row in the deck
   * gets that row, and is refused with other values. With a number in place of values, it mints that many more copies
   * of an item that exists.
   *
   * @example await heroes.mint(player, 49n, { Class: "Mage", Level: 1 });
   * @example await items.mint(player, 3n, 5);
   */
  async mint(
    to: string,
    id: TokenId,
    values: Inputs<T> | bigint | number,
    amount: bigint | number = 1n,
  ): Promise<TransactionReceipt> {
    this.requireTraitkit("mint");
    if (typeof values !== "object") return (await this.mintMany([{ to, id, amount: values }]))[0] as TransactionReceipt;
    return this.encoded(
      () => lotFor(this.document.traits, { to, id, values, amount }),
      ({ words = new Map<string, bigint>(), ...lot }) => {
        const [keys, hexWords] = [[...words.keys()], [...words.values()].map(wordToHex)];
        const data = collectionAbi.encodeFunctionData("mintWithTraits", [lot.to, lot.id, lot.amount, keys, hexWords]);
        return this.released?.mint(lot, words, data, (call) => this.send(call)) ?? this.send(data);
      },
    );
  }

  /**
   * Mints to many accounts: new ids with their `values`, or copies of items. It sends nothing unless all pass when tried.
   *
   * @example await items.mintMany(winners.map((to) => ({ to, id: 3n, amount: 5 })));
   */
  async mintMany(mints: Iterable<Mint<T>>): Promise<TransactionReceipt[]> {
    this.requireTraitkit("mintMany");
    const [account, all] = [this.#requireAccount(), [...mints]];
    return this.encoded(
      () => all.map((mint) => lotFor(this.document.traits, mint)),
      async (lots) => explained(account.sendJobs(await mintJobs(this.opened, lots)), this.document.traits),
    );
  }

  /**
   * Mints a new id with text of its own. That adds a line to the folder's `tokens.jsonl` and launches it, so it needs the
   * folder and the metadata role too, and no other write of the account may be under way.
   *
   * @example await items.mintWithText({ to: player, id: 90n, values: { Power: 9 } }, { name: "Dawnbreaker" });
   */
  async mintWithText(mint: Mint<T>, text: OwnText, options: LaunchOptions = {}): Promise<Bill> {
    this.#requireAccount();
    const { launchToken } = this;
    if (launchToken === undefined) {
      throw new TraitkitError("a token's own text is kept in the folder. Open the collection by its folder.");
    }
    return this.encoded(
      () => lotFor(this.document.traits, mint),
      ({ to, id, amount, words = new Map<string, bigint>() }) => {
        const traits = valuesOf(
          this.document.traits.filter(({ key }) => words.has(key)),
          words,
        );
        return launchToken({ id, owner: to, ...(amount !== 1n && { amount }), traits, text }, options);
      },
    );
  }

  /**
   * Burns a token, or copies of an item: the signer's, or those of `from`, who has approved the signer.
   *
   * @example await items.burn(3n, 2);
   */
  async burn(id: TokenId, amount: bigint | number = 1n, from?: string): Promise<TransactionReceipt> {
    this.requireTraitkit("burn");
    const holder = parseAddress(from ?? this.#requireAccount().address);
    return this.send(await burnData(this.opened, holder, idOf(id), parseUint(String(amount), "amount")));
  }

  /**
   * What an account, by default the signer's, may buy of a drop now, or why it may not.
   *
   * @example const { quantity, phase, reason } = await eggs.checkDrop(visitor);
   */
  async checkDrop(address: string = this.#requireAccount().address): Promise<DropOffer> {
    const drop = await readDrop(this.address, this.opened.provider);
    const { quantity, reason, phase } = await readOffer(drop, await this.#listed(drop), parseAddress(address));
    return { quantity, ...(reason !== undefined && { reason }), ...(phase && { phase }) };
  }

  /**
   * Buys tokens of a drop at the open phase's price, and gives their ids. It refuses a price above `maxPrice`, in wei.
   *
   * @example const { ids } = await eggs.buy(2, { maxPrice: phase.price });
   */
  async buy(
    quantity: number,
    { maxPrice }: { maxPrice?: bigint } = {},
  ): Promise<{ ids: bigint[]; receipt: TransactionReceipt }> {
    const account = this.#requireAccount();
    const drop = await readDrop(this.address, this.opened.provider);
    const { call } = await planPurchase(drop, await this.#listed(drop), account.address, quantity, maxPrice);
    const receipt = await explained(account.send(call));
    return { ids: purchasedIds(drop, receipt.logs), receipt };
  }

  /** The lists are read again only when the chain's differ from them: a long one takes seconds. */
  async #listed({ phases }: Drop): Promise<ListedPhase[]> {
    const roots = phases.map(({ allowlist }) => allowlist).join();
    if (this.#lists?.map(({ allowlist }) => allowlist).join() === roots) return this.#lists;
    return (this.#lists = withTrees((await this.opened.phases?.()) ?? [], this.address));
  }

  #requireAccount(): Account {
    return required(this.account);
  }
}

import type { TransactionReceipt } from "ethers";
import { parseAddress } from "../../collection/config.js";
import { withTrees, type ListedPhase } from "../../collection/drop/phases.js";
import { parseUint } from "../../collection/token.js";
import { at } from "../../common/errors.js";
import type { Account } from "../../rpc/account.js";
import { wordToHex } from "../../traits/word.js";
import { collectionAbi } from "../contracts.js";
import type { DropOffer } from "../drop/offer.js";
import { planPurchase, purchasedIds, readOffer } from "../drop/purchase.js";
import { readDrop, type Drop } from "../drop/state.js";
import type { ReleasedWrites } from "../released/writes.js";
import { explained } from "../reverts.js";
import { planChanges } from "../writes/index.js";
import { HolderClient, required } from "./holder.js";
import { idOf, type Opened, type TokenId } from "./reading.js";
import { givenValues, type Inputs, wordsFor } from "./values.js";

/** A collection whose traits are read and written by name. `T` comes from `nft types`. */
export class CollectionClient<T> extends HolderClient<T> {
  #lists: ListedPhase[] | undefined;

  constructor(
    opened: Opened,
    private readonly account: Account | undefined,
    private readonly released?: ReleasedWrites,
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
    const [{ traits }, account] = [this.document, this.#requireAccount()];
    const wanted = Array.from(changes, ([id, values]) => ({
      id: idOf(id),
      place: `token ${id}`,
      values: givenValues(values),
    }));
    const { jobs } = await planChanges(this.opened.contract, traits, wanted, account.address);
    return explained(account.sendJobs(jobs), traits);
  }

  /**
   * Mints a new id with its first values, fixed ones too. `amount` is for an ERC-1155. An id that has a row in the deck
   * gets that row, and is refused with other values.
   *
   * @example await heroes.mint(player, 49n, { Class: "Mage", Level: 1 });
   */
  async mint(to: string, id: TokenId, values: Inputs<T>, amount: bigint | number = 1n): Promise<TransactionReceipt> {
    this.requireTraitkit("mint");
    const { lot, words, data } = at(`token ${id}`, () => {
      const words = wordsFor(this.document.traits, values);
      const [holder, copies] = [parseAddress(to), parseUint(String(amount), "amount")];
      const [keys, hexWords] = [[...words.keys()], [...words.values()].map(wordToHex)];
      const data = collectionAbi.encodeFunctionData("mintWithTraits", [holder, idOf(id), copies, keys, hexWords]);
      return { lot: { to: holder, id: idOf(id), amount: copies }, words, data };
    });
    return this.released?.mint(lot, words, data, (call) => this.send(call)) ?? this.send(data);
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

import { Contract, Interface, type BlockTag, type Provider } from "ethers";
import { mapConcurrently } from "../common/batches.js";
import { unlessRefused } from "../rpc/optional-view.js";
import { MAX_WORD } from "../traits/word.js";

/** What only the ERC-1155 preset has. Written out, because a page bundles this, and its whole ABI is large. */
export const itemsAbi = new Interface([
  "function holdsItemsForGood() view returns (bool)",
  "function supplyCapOf(uint256 id) view returns (uint256)",
  "function totalSupply(uint256 id) view returns (uint256)",
  "function balanceOfBatch(address[] accounts, uint256[] ids) view returns (uint256[])",
  "function keepItemsForGood()",
  "function tightenSupply(uint256 id, uint256 cap)",
  "function mint(address to, uint256 id, uint256 amount)",
  "function burn(address from, uint256 id, uint256 amount)",
]);

const CALLS_AT_ONCE = 8;

/** The supplies and caps of an ERC-1155's items. */
export class Items {
  readonly #contract: Contract;

  constructor(
    address: string,
    provider: Provider,
    private readonly blockTag?: BlockTag,
  ) {
    this.#contract = new Contract(address, itemsAbi, provider);
  }

  /** Whether items outlive their copies. Undefined for a contract that has neither that nor caps. */
  areKept(): Promise<boolean | undefined> {
    return unlessRefused(this.#view<boolean>("holdsItemsForGood"));
  }

  supplyOf(id: bigint): Promise<bigint> {
    return this.#view("totalSupply", id);
  }

  balancesOf(account: string, ids: readonly bigint[]): Promise<bigint[]> {
    return this.#view(
      "balanceOfBatch",
      Array.from(ids, () => account),
      ids,
    );
  }

  /** The caps of those of the ids that have one. */
  async capsOf(ids: readonly bigint[]): Promise<Map<bigint, bigint>> {
    if (ids.length === 0 || (await this.areKept()) === undefined) return new Map();
    const caps = await mapConcurrently(ids, CALLS_AT_ONCE, async (id) => {
      return [id, await this.#view<bigint>("supplyCapOf", id)] as const;
    });
    return new Map(caps.filter(([, cap]) => cap !== MAX_WORD));
  }

  #view<T>(name: string, ...args: unknown[]): Promise<T> {
    return this.#contract.getFunction(name)(...args, { blockTag: this.blockTag });
  }
}

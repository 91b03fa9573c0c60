import type { Provider } from "ethers";
import type { DynamicCollection } from "../../bindings/index.js";
import { parseAddress } from "../../collection/address.js";
import { MAX_TOKENS, parseUint } from "../../collection/token-id.js";
import type { FolderPhase } from "../../collection/drop/phases.js";
import { at, TraitkitError } from "../../common/errors.js";
import type { Hex, WithHex } from "../../common/hex.js";
import { grouped } from "../../common/text.js";
import type { ParsedDocument, TraitDocument } from "../../traits/document.js";
import { findTrait, type Trait } from "../../traits/trait.js";
import { MAX_WORD } from "../../traits/word.js";
import type { Ids } from "../events.js";
import {
  cursorAt,
  follow,
  type FollowedEvent,
  type FollowOptions,
  type Page,
  parseCursor,
  type Position,
} from "../follow.js";
import { readTokens } from "../reader.js";
import { explained } from "../reverts.js";
import { readForeignTokens } from "./foreign.js";
import { readBalances, readMetadata, type TokenMetadata } from "./inventory.js";
import { isKnownWord, type Output, readWord, type Values } from "./values.js";

export type TokenId = bigint | number;

/** A trait was written. Events for many tokens may not give `value`: read those with `traitsOf(event.tokens)`. */
export type TraitEvent<T> = {
  [Name in keyof T]: { type: "trait"; trait: Name; tokens: Ids; value?: Output<T[Name]> | null } & Position;
}[keyof T];

/** An event of a collection, with a trait called by its name. */
export type NamedEvent<T> = TraitEvent<T> | Exclude<FollowedEvent, { type: "trait" }>;

/** An event as `follow` gives it. */
type GivenEvent<T> =
  | (TraitEvent<T> & { transactionHash: Hex })
  | WithHex<Exclude<FollowedEvent, { type: "trait" }>, "transactionHash" | "from" | "to" | "oldData" | "newData">;

/** What `openCollection` found out. */
export interface Opened {
  /** Reads the folder's phases, if it is a drop. */
  phases?: (() => Promise<FolderPhase[]>) | undefined;
  address: string;
  provider: Provider;
  contract: DynamicCollection;
  document: TraitDocument;
  /** The contract's own trait keys. Undefined unless it is built on Traitkit's contracts. */
  keys: Set<string> | undefined;
  firstBlock: number | undefined;
  /** Reads the contract's document and keys again. Gives nothing if the document is out of reach. */
  reload(): Promise<Partial<Pick<Opened, "document" | "keys">>>;
}

/** A token id, checked. A number beyond 2^53 has been rounded already, and would name another token. */
export function idOf(id: TokenId): bigint {
  if (typeof id !== "number" || Math.abs(id) <= Number.MAX_SAFE_INTEGER) return parseUint(String(id));
  throw new TraitkitError(`a JavaScript number does not hold the token id ${id} exactly. Give a bigint.`);
}

/** The half of the client that needs no signer. */
export class CollectionReader<T> {
  constructor(protected readonly opened: Opened) {}

  get address(): Hex {
    return this.opened.address as Hex;
  }

  get document(): ParsedDocument {
    return this.opened.document as ParsedDocument;
  }

  /** No event is older. Undefined for a collection that was opened by its address. */
  get firstBlock(): number | undefined {
    return this.opened.firstBlock;
  }

  /**
   * A token's values.
   *
   * @example const { Level } = await heroes.traits(7n);
   */
  async traits(id: TokenId): Promise<Values<T>> {
    const values = (await this.traitsOf([id])).get(idOf(id));
    if (values === undefined) throw new TraitkitError(`token ${id} does not exist.`);
    return values;
  }

  /**
   * The values of many tokens, in few calls. An id that does not exist is left out.
   *
   * @example const party = await heroes.traitsOf({ firstId: 1n, lastId: 500n });
   */
  async traitsOf(tokens: Iterable<TokenId> | Ids): Promise<Map<bigint, Values<T>>> {
    const { contract, keys } = this.opened;
    const ids = listOf(tokens);
    const traits = this.document.traits.filter(({ key }) => keys?.has(key) ?? true);
    const read = keys && readTokens(contract, ids, traits.map(keyOf));
    const states = (await explained(read ?? readForeignTokens(contract, ids, traits), traits)).filter(
      ({ exists }) => exists,
    );
    const byKey = await this.#traitsFor(states.flatMap(({ words }) => [...words]));

    return new Map(
      states.map(({ id, words }) => {
        const entries = traits.flatMap((asked) => {
          const trait = byKey.get(asked.key) ?? asked;
          const word = words.get(trait.key) ?? (trait.mappings.has(0n) ? 0n : undefined);
          const value = word === undefined ? null : at(`token ${id}`, () => readWord(trait, word));
          return value === null ? [] : [[trait.name, value] as const];
        });
        return [id, Object.fromEntries(entries) as Values<T>];
      }),
    );
  }

  /** How many copies of an id an account holds: 1 or 0 for an ERC-721. */
  async balanceOf(account: string, id: TokenId): Promise<bigint> {
    return (await this.balancesOf(account, [id])).get(idOf(id)) ?? 0n;
  }

  /**
   * How many copies of each of these ids an account holds.
   *
   * @example const bag = await items.balancesOf(player, { firstId: 1n, lastId: 40n });
   */
  async balancesOf(account: string, tokens: Iterable<TokenId> | Ids): Promise<Map<bigint, bigint>> {
    return readBalances(this.opened, parseAddress(account), listOf(tokens));
  }

  /**
   * A token's JSON. `fetchText` is called only if that is hosted.
   *
   * @example const { name, image } = await items.json(3n);
   */
  async json(id: TokenId, fetchText?: (uri: string) => Promise<string>): Promise<TokenMetadata> {
    // An ERC-1155 gives a URI for any id.
    await this.traits(id);
    return readMetadata(this.opened, idOf(id), fetchText);
  }

  /** How many more times a token's trait can change: Infinity for no limit, 0 if it is fixed, used up or frozen. */
  async changesLeft(id: TokenId, name: keyof T & string): Promise<number> {
    this.requireTraitkit("changesLeft");
    const { traits } = this.document;
    const left = await explained(this.opened.contract.changesLeft(idOf(id), findTrait(traits, name).key), traits);
    return left === MAX_WORD ? Infinity : Number(left);
  }

  /**
   * Follows the collection's events for ever: from `cursor`, or else from `fromBlock`, or else from the next block.
   *
   * @example for await (const page of heroes.follow({ signal })) if (page.type === "events") page.events.forEach(use);
   */
  async *follow(
    options: Partial<Omit<FollowOptions, "topics">> & { fromBlock?: number } = {},
  ): AsyncGenerator<Page<GivenEvent<T>>> {
    const { provider, address } = this.opened;
    const start = options.cursor ?? cursorAt(options.fromBlock ?? (await provider.getBlockNumber()) + 1);
    const cursor = at("the cursor", () => parseCursor(start));
    for await (const page of follow(provider, address, { ...options, cursor })) {
      if (!("events" in page)) {
        yield page;
        continue;
      }
      if (page.events.some(({ type }) => type === "document")) {
        Object.assign(this.opened, await this.opened.reload().catch(() => ({})));
      }
      const written = page.events.flatMap((event) => (event.type === "trait" ? [event] : []));
      // A failed reload must not end the stream: its events then come by key, and without a value.
      const byKey = await this.#traitsFor(written.map(({ key, word }) => [key, word ?? 0n])).catch(() => this.#byKey());
      yield { ...page, events: page.events.map((event) => named<T>(event, byKey) as GivenEvent<T>) };
    }
  }

  /** A launch may have raised a bound or added a label, so what the document refuses is tried with the chain's. */
  async #relearn<R>(refusal: unknown, encode: () => R): Promise<R> {
    if (!(refusal instanceof TraitkitError)) throw refusal;
    Object.assign(this.opened, await this.opened.reload());
    return encode();
  }

  /** What `encode` gives. It waits only after a refusal, so that writes keep the order in which they were asked for. */
  protected encoded<R, S>(encode: () => R, use: (encoded: R) => Promise<S>): Promise<S> {
    let result: R;
    try {
      result = encode();
    } catch (error) {
      return this.#relearn(error, encode).then(use);
    }
    return use(result);
  }

  protected requireTraitkit(what: string): void {
    if (this.opened.keys !== undefined) return;
    throw new TraitkitError(
      `${what} is no part of ERC-7496, and ${this.address} is not built on Traitkit's contracts.`,
    );
  }

  /** The traits by key. A program may outlive a launch that adds traits or labels, so it reads the document anew. */
  async #traitsFor(words: readonly (readonly [key: string, word: bigint])[]): Promise<Map<string, Trait>> {
    const byKey = this.#byKey();
    const isKnown = ([key, word]: (typeof words)[number]): boolean => {
      const trait = byKey.get(key);
      return trait !== undefined && isKnownWord(trait, word) && (this.opened.keys?.has(key) ?? true);
    };
    if (words.every(isKnown)) return byKey;
    Object.assign(this.opened, await this.opened.reload());
    return this.#byKey();
  }

  #byKey(): Map<string, Trait> {
    return new Map(this.document.traits.map((trait) => [trait.key, trait]));
  }
}

function keyOf(trait: Trait): string {
  return trait.key;
}

function named<T>(event: FollowedEvent, byKey: ReadonlyMap<string, Trait>): NamedEvent<T> {
  if (event.type !== "trait") return event;
  const { key, word, ...rest } = event;
  const trait = byKey.get(key);
  const isGiven = trait !== undefined && word !== undefined && isKnownWord(trait, word);
  return { ...rest, trait: trait?.name ?? key, ...(isGiven && { value: readWord(trait, word) }) } as TraitEvent<T>;
}

function listOf(tokens: Iterable<TokenId> | Ids): bigint[] {
  if (Symbol.iterator in tokens) return Array.from(tokens, idOf);
  if ("ids" in tokens) return tokens.ids;
  const [firstId, lastId] = [idOf(tokens.firstId), idOf(tokens.lastId)];
  if (lastId - firstId >= MAX_TOKENS) throw new TraitkitError(`a range may span ${grouped(MAX_TOKENS)} ids at most.`);
  return Array.from({ length: Number(lastId - firstId + 1n) }, (_, index) => firstId + BigInt(index));
}

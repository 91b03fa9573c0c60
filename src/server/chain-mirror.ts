import { EventEmitter } from "node:events";
import type { Provider } from "ethers";
import type { DynamicCollection } from "../bindings/index.js";
import { collectionAt } from "../chain/contracts.js";
import type { DeploymentRecord } from "../chain/deployment-record.js";
import type { Holdings, Ids } from "../chain/events.js";
import { liveToken } from "../chain/live-collection.js";
import { readLayout, readTokens, type TokenState } from "../chain/reader.js";
import { findSealedDeck } from "../chain/drop/state.js";
import type { Collection } from "../collection/collection.js";
import type { Token } from "../collection/token.js";
import { dataUriText } from "../common/data-uri.js";
import { at } from "../common/errors.js";
import { parseJson } from "../common/json.js";
import type { Reporter } from "../common/reporter.js";
import { parseDocument } from "../traits/document.js";
import { ascending } from "../traits/word.js";
import { View, type Cell, type ChainHead } from "./collection-view.js";

/** A token that exists. An entry is never edited, only replaced, so what is cached for it cannot go stale. */
export interface Entry {
  view: View;
  state: TokenState;
  token: Token;
  holders: ReadonlyMap<string, bigint>;
  /** By the facet's index. */
  cells: Cell[][];
}

/** What has to be read again. */
export interface Stale {
  /** The trait document, the renderer or a lock. */
  head: boolean;
  tokens: Ids[];
}

/** Reading more tokens than this may outlast the state that a node keeps of one block, so the latest is read. */
const MOST_AT_ONE_BLOCK = 2000;

/** The collection as the chain has it. It emits `change` with the ids that may look different, or none for all. */
export class Mirror extends EventEmitter<{ change: [ids?: bigint[]] }> {
  readonly contract: DynamicCollection;
  /** Counts the changes. */
  version = 0;
  /** Every change up to this block is shown. */
  block = 0;
  #folder: Collection;
  #view?: View;
  #entries = new Map<bigint, Entry>();
  #sorted?: Entry[];

  constructor(
    folder: Collection,
    readonly record: DeploymentRecord,
    readonly provider: Provider,
  ) {
    super();
    this.setMaxListeners(0);
    this.#folder = folder;
    this.contract = collectionAt(record.token.address, provider);
  }

  get view(): View {
    if (this.#view === undefined) throw new Error("The collection has not been read yet.");
    return this.#view;
  }

  get folder(): Collection {
    return this.#folder;
  }

  get(id: bigint): Entry | undefined {
    return this.#entries.get(id);
  }

  /** In the order of their ids. */
  get entries(): readonly Entry[] {
    return (this.#sorted ??= [...this.#entries.values()].sort((a, b) => ascending(a.state.id, b.state.id)));
  }

  /** Reads what is stale, and shows all of it at once. After a failure nothing has changed. */
  async refresh(stale: Stale, holdings: Holdings, block: number, reporter?: Reporter): Promise<void> {
    const before = this.#view;
    const isKept = before !== undefined && !stale.head && !(await this.#hasDeckChanged(before.chain, stale, block));
    const chain = isKept ? before.chain : await this.#readHead(block);
    const hasNewTraits = [...chain.layout.keys()].some((key) => before?.chain.layout.has(key) !== true);
    const known = (): Iterable<bigint> => new Set([...this.#entries.keys(), ...holdings.keys()]);
    const ids = hasNewTraits ? [...known()] : idsIn(stale.tokens, known);
    const blockTag = ids.length <= MOST_AT_ONE_BLOCK ? block : undefined;
    const states = await readTokens(this.contract, ids, [...chain.layout.keys()], {
      blockTag,
      notBefore: block,
      reporter,
    });

    const isNewView = chain !== before?.chain;
    if (isNewView) this.#show(new View(this.#folder, chain));
    for (const state of states) {
      if (state.exists) this.#entries.set(state.id, entryOf(this.view, state, new Map(holdings.get(state.id))));
      else this.#entries.delete(state.id);
    }
    this.block = block;
    if (isNewView || ids.length > 0) this.#announce(isNewView ? undefined : ids);
  }

  /** Shows the tokens with the text of a folder that was edited. */
  useFolder(folder: Collection): void {
    this.#show(new View(folder, this.view.chain));
    this.#folder = folder;
    this.#announce();
  }

  #show(view: View): void {
    this.#view = view;
    for (const [id, { state, holders }] of this.#entries) this.#entries.set(id, entryOf(view, state, holders));
  }

  #announce(ids?: bigint[]): void {
    this.#sorted = undefined;
    this.version++;
    this.emit("change", ids);
  }

  /** A reveal, and a reorganisation that takes one back, come as events about tokens. */
  async #hasDeckChanged({ deck }: ChainHead, stale: Stale, block: number): Promise<boolean> {
    if (stale.tokens.length === 0 || (deck ?? this.#folder.config.drop) === undefined) return false;
    return (await findSealedDeck(this.record.token.address, this.provider, block))?.seed !== deck?.seed;
  }

  async #readHead(blockTag: number): Promise<ChainHead> {
    const { contract, record } = this;
    const [layout, documentUri, frozen, { renderer, manifest, hosted }, deck] = await Promise.all([
      readLayout(contract, { blockTag }),
      contract.getTraitMetadataURI({ blockTag }),
      contract.metadataFrozen({ blockTag }),
      contract.presentation({ blockTag }),
      findSealedDeck(record.token.address, this.provider, blockTag),
    ]);
    const text = dataUriText(documentUri);
    return {
      layout: new Map(layout.map((trait) => [trait.key, trait])),
      document: text === undefined ? undefined : at("the traits on chain", () => parseDocument(parseJson(text))),
      frozenContract: frozen ? dataUriText(await contract.contractURI({ blockTag })) : undefined,
      frozen,
      hosted,
      renderer,
      painter: record.painter?.address,
      manifest,
      deck,
      rendererReplaced: renderer.toLowerCase() !== record.renderer?.address.toLowerCase(),
    };
  }
}

function entryOf(view: View, state: TokenState, holders: ReadonlyMap<string, bigint>): Entry {
  const token = liveToken(view.traits, state, view.rows, holders);
  return { view, state, token, holders, cells: view.cellsOf(token.traits) };
}

/** A range may span all of uint256, so it stands for the known ids within it. */
function idsIn(tokens: readonly Ids[], known: () => Iterable<bigint>): bigint[] {
  const ids = new Set(tokens.flatMap((some) => ("ids" in some ? some.ids : [])));
  const ranges = tokens.flatMap((some) => ("ids" in some ? [] : [some]));
  for (const id of ranges.length === 0 ? [] : known()) {
    if (ranges.some(({ firstId, lastId }) => firstId <= id && id <= lastId)) ids.add(id);
  }
  return [...ids];
}

import { isPresented } from "../chain/presentation/manifest.js";
import type { ChainTrait } from "../chain/reader.js";
import type { SealedDeck } from "../chain/drop/state.js";
import { tokenRows, type TokenRows } from "../chain/token-rows.js";
import type { Collection, CollectionHead } from "../collection/collection.js";
import { contractMetadata, metadataRenderer, templatesOf } from "../collection/metadata.js";
import { groupBy } from "../common/batches.js";
import { JsonNumber, stringifyJson } from "../common/json.js";
import { valueText } from "../traits/codec.js";
import { parseDecimal, type Decimal } from "../traits/decimal.js";
import type { TraitDocument } from "../traits/document.js";
import type { Trait, TraitValue, TraitValues } from "../traits/trait.js";
import { ascending } from "../traits/word.js";
import type { FacetType } from "./api-schemas.js";

/** What the chain says of the collection as a whole. */
export interface ChainHead {
  layout: Map<string, ChainTrait>;
  /** Absent where the contract only links to it. */
  document?: TraitDocument;
  /** The ERC-7572 JSON of a frozen collection, which the folder can no longer change. */
  frozenContract?: string;
  frozen: boolean;
  hosted: boolean;
  renderer: string;
  painter?: string;
  /** A hash of all the text that the renderer shows. */
  manifest: string;
  /** The renderer is not the one that the deployment record names. */
  rendererReplaced: boolean;
  deck?: SealedDeck;
}

/** A value, ready to be counted and compared. */
export interface Cell {
  text: string;
  number?: Decimal & { nearest: number };
}

/** What is filtered and counted as one: the traits that share a `trait_type`, such as a punk's accessories. */
export interface Facet {
  name: string;
  index: number;
  type: FacetType;
  traits: Trait[];
}

const FACET_TYPES = { string: "text", decimal: "number", epochSeconds: "date", boolean: "boolean" } as const;

/** How tokens are shown: the folder's text and the chain's trait document. A change to either makes a new view. */
export class View {
  readonly head: CollectionHead;
  /** The traits that are on chain. */
  readonly traits: Trait[];
  readonly facets: Facet[];
  readonly rows: TokenRows;
  readonly templates: ReturnType<typeof templatesOf>;
  readonly render: ReturnType<typeof metadataRenderer>;
  readonly contractJson: string;
  readonly documentJson: string;
  readonly #cells = new Map<string, Cell>();
  #isEdited?: Promise<boolean>;

  constructor(
    private readonly folder: Collection,
    readonly chain: ChainHead,
  ) {
    const document = chain.document ?? folder.document;
    this.traits = document.traits.filter(({ key }) => chain.layout.has(key));
    this.head = { config: folder.config, document: { ...document, traits: this.traits } };
    // Templates are read against the folder's traits, since they may name one that is not launched yet.
    this.templates = templatesOf(folder);
    this.rows = tokenRows(folder, chain.deck);
    const withText = metadataRenderer(folder, this.rows.dealing);
    const withTraits = metadataRenderer({ ...this.head, config: { ...folder.config, templates: {} } });
    this.render = (token) => ({ ...withText(token), attributes: withTraits(token).attributes });
    this.contractJson = chain.frozenContract ?? stringifyJson(contractMetadata(folder.config));
    this.documentJson = stringifyJson(document.json);
    this.facets = [...groupBy(this.traits, facetNameOf)].map(([name, traits], index) => {
      const [type = "text", other] = new Set(traits.map((trait) => FACET_TYPES[trait.type]));
      return { name, index, traits, type: other === undefined ? type : "text" };
    });
  }

  /** Whether a token's JSON may hold what only `tokenURI` knows: drawn art, or the text that it was frozen with. */
  needsChain(isTokenFrozen: boolean): boolean {
    const { hosted, frozen, rendererReplaced } = this.chain;
    const isDrawn = rendererReplaced || this.head.config.metadata.renderer !== undefined;
    return isTokenFrozen || (!hosted && (frozen || isDrawn));
  }

  /** Whether tokens are shown with the folder's text while the chain has another, which a launch would send. */
  async hasUnlaunchedEdits(): Promise<boolean> {
    if (this.needsChain(false)) return false;
    this.#isEdited ??= isPresented(this.folder, this.chain.renderer, this.chain.manifest, {
      painter: this.chain.painter,
    }).then((isSame) => !isSame);
    return this.#isEdited;
  }

  /** A token's distinct values for each facet. */
  cellsOf(values: TraitValues): Cell[][] {
    return this.facets.map(({ traits }) => {
      const cells: Cell[] = [];
      for (const { name } of traits) {
        const value = values.get(name);
        const cell = value === undefined ? undefined : this.#intern(value);
        if (cell !== undefined && !cells.some(({ text }) => text === cell.text)) cells.push(cell);
      }
      return cells;
    });
  }

  #intern(value: TraitValue): Cell {
    const key = `${value instanceof JsonNumber ? "#" : '"'}${String(value)}`;
    let cell = this.#cells.get(key);
    if (cell === undefined) {
      // A counter or a timestamp brings new values for as long as the server runs.
      if (this.#cells.size >= 100_000) this.#cells.clear();
      cell = value instanceof JsonNumber ? numberCell(valueText(value)) : { text: valueText(value) };
      this.#cells.set(key, cell);
    }
    return cell;
  }
}

export function facetNameOf(trait: Trait): string {
  return trait.traitType || trait.displayName;
}

/** The cell of a number's text. It has no `number` if the text is none. */
export function numberCell(text: string): Cell {
  const decimal = parseDecimal(text);
  return { text, number: decimal && { ...decimal, nearest: Number(text) } };
}

const collator = new Intl.Collator("en", { numeric: true });

/** Orders numbers exactly, and other values as a reader would. */
export function compareCells({ text, number: a }: Cell, { text: other, number: b }: Cell): number {
  if (a === undefined || b === undefined) return a === b ? collator.compare(text, other) : a === undefined ? 1 : -1;
  if (text === other) return 0;
  // Rounding to a float never swaps two numbers, but it may make them equal.
  return a.nearest - b.nearest || ascending(a.units * 10n ** BigInt(b.places), b.units * 10n ** BigInt(a.places));
}

import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Collection } from "../collection/collection.js";
import { FOLDER_FORMAT, parseConfig, type CollectionConfig, type Standard } from "../collection/config.js";
import { templateSource } from "../collection/template.js";
import type { Token } from "../collection/token.js";
import { at, TraitkitError } from "../common/errors.js";
import { JsonNumber } from "../common/json.js";
import { counted, quote } from "../common/text.js";
import type { TraitDocument } from "../traits/document.js";
import type { TraitValues } from "../traits/trait.js";
import { contractFields, guessName, guessSymbol } from "./dialects/contract-metadata.js";
import { readLenientDocument } from "./dialects/erc7496-drafts.js";
import { doubtReading } from "./doubts.js";
import { noteGeneratorImages } from "./generator-images.js";
import { inferTraits, type TraitChoices } from "./infer/index.js";
import { bindTraits } from "./infer/known-traits.js";
import { inferTemplates } from "./infer/templates.js";
import { convertIpfsLinks } from "./ipfs-links.js";
import { checkCaps, keepItemsFor } from "./items.js";
import { rebasePaths } from "./media-paths.js";
import { Notes } from "./notes.js";
import type { ReadOptions } from "./options.js";
import { withPermanence } from "./permanence.js";
import { findSource, type Source } from "./sources/files.js";
import { readJsonAt } from "./sources/index.js";
import { summarize, type Summary } from "./summary.js";
import { gather, placeOfRow, type Gathered, type Row } from "./token-rows.js";

export interface ImportOptions extends ReadOptions, TraitChoices {
  /** `erc721`, if left out. */
  standard?: Standard;
  /** Let an ERC-1155's items outlive their copies. A source with an amount of 0 implies it. */
  keepItems?: boolean;
  name?: string;
  symbol?: string;
  /** The path of an ERC-7496 document. The values are then typed by it, and nothing is inferred. */
  traits?: string;
  /** The folder that the collection is meant for. Paths of local media are rewritten to start there. */
  out?: string;
  /** Turn links through an IPFS gateway, and doubled `ipfs://ipfs/` ones, into plain `ipfs://` links. */
  ipfsLinks?: boolean;
  /** Layers will take the place of the image links, so no advice on those is given. */
  hasLayers?: boolean;
}

export interface ImportReport extends Summary {
  /** What was trimmed, skipped, assumed or kept off the chain. */
  notes: string[];
}

/**
 * Reads a collection from a table, a JSON file or a folder of JSON files. It writes nothing: `writeFolder` does.
 *
 * @example const { collection } = await importCollection("punks.csv", { split: { accessories: "/" } });
 */
export async function importCollection(
  path: string,
  options: ImportOptions = {},
): Promise<{ collection: Collection; report: ImportReport }> {
  const notes = new Notes();
  const source = findSource(path);
  const given = readDocument(options.traits ?? source.traitsFile, options, notes);
  const beside = join(source.dir, "traits.json");
  if (given === undefined && source.content === path && existsSync(beside)) {
    notes.add(`The traits were inferred. To use those of the file beside the source, add --traits ${quote(beside)}.`);
  }
  const gathered = await gather(source, options, notes, given?.traits);
  checkStandard(gathered, options.standard ?? "erc721");
  checkCaps(gathered, options.standard);
  doubtReading(gathered, options.standard);

  const { document, valuesOf } =
    given === undefined ? inferTraits(gathered, options) : typedBy(given, gathered, options);
  const tokens = gathered.rows.map((row) => {
    const token: Token = { id: row.id, traits: valuesOf(row), text: row.text };
    if (row.owner !== undefined) token.owner = row.owner;
    if (row.amount !== undefined) token.amount = row.amount;
    if (row.cap !== undefined) token.cap = row.cap;
    if (row.extra !== undefined) token.extra = row.extra;
    // A million rows and their tokens need not both be in memory.
    row.values = [];
    return token;
  });
  noteGaps(tokens, notes);

  const config = configOf(path, source, gathered, tokens, options);
  const collection = { config, document, tokens };
  const summary = summarize(collection);
  return { collection, report: { ...summary, warnings: [...notes.doubts(), ...summary.warnings], notes: notes.all() } };
}

function readDocument(path: string | undefined, options: ReadOptions, notes: Notes): TraitDocument | undefined {
  if (path === undefined) return undefined;
  const json = readJsonAt(path, { options, notes });
  notes.add(`The traits are those of ${path}.`);
  return at(basename(path), () => readLenientDocument(json, notes));
}

function typedBy(given: TraitDocument, gathered: Gathered, choices: TraitChoices): ReturnType<typeof inferTraits> {
  const document = withPermanence(given, choices);
  const bind = bindTraits(gathered, document.traits, choices.msDates);
  const valuesOf = (row: Row): TraitValues => {
    const values = bind(row);
    for (const [name, value] of values) if (value === null) values.delete(name);
    return values as TraitValues;
  };
  return { document, valuesOf };
}

function checkStandard({ rows, reading }: Gathered, standard: Standard): void {
  rows.forEach((row, index) => {
    const before = rows[index - 1];
    if (standard !== "erc1155" && (row.amount ?? 1n) !== 1n) {
      throw new TraitkitError(
        `${placeOfRow(row)}: an amount of ${row.amount} needs --standard erc1155. ` +
          `If that column means something else, say so: --columns "${reading.amountField}=trait" or --columns "${reading.amountField}=extra".`,
      );
    }
    if (standard === "erc721a" && before !== undefined && row.id !== before.id + 1n) {
      throw new TraitkitError(
        `${placeOfRow(row)}: erc721a needs consecutive ids, and the one before is ${before.id}. Use --standard erc721.`,
      );
    }
  });
}

function configOf(
  path: string,
  source: Source,
  { reading }: Gathered,
  tokens: Token[],
  options: ImportOptions,
): CollectionConfig {
  const { notes } = reading;
  const { contractFile } = source;
  const stated = contractFields(
    contractFile === undefined ? reading.contract : readJsonAt(contractFile, reading),
    notes,
  );
  const repeated = contractFields(reading.collection, notes);
  notes.list(
    "Took from the first token the collection's",
    Object.keys(repeated).filter((name) => !(name in stated)),
  );
  const fields = { ...repeated, ...stated };
  if (options.out !== undefined) {
    rebasePaths(
      tokens.map(({ text }) => text),
      source.dir,
      options.out,
      notes,
    );
    rebasePaths([fields], dirname(contractFile ?? path), options.out, notes);
  }
  if (options.ipfsLinks === true) convertIpfsLinks([fields, ...tokens.map(({ text }) => text)], notes);
  if (options.hasLayers !== true) noteGeneratorImages(tokens[0]?.text.image, source.dir, options.out, notes);
  const hasNames = tokens.some(({ text }) => text.name !== undefined);
  const templates = inferTemplates(tokens, notes);

  const name = options.name ?? fields.name ?? guessName(templates.name, path);
  const symbol = options.symbol ?? fields.symbol ?? guessSymbol(String(name));
  if ((options.name ?? fields.name) === undefined || (options.symbol ?? fields.symbol) === undefined) {
    notes.add(
      `The collection is called ${quote(String(name))}, with the symbol ${quote(String(symbol))}. ` +
        "Neither can change after the launch: set them with --name and --symbol, or in collection.json.",
    );
  }
  if (!hasNames) {
    templates.name = templateSource([`${String(name)} #`, ""]);
    notes.add(`The source has no token names, so they are ${quote(templates.name)}.`);
  }
  const format = new JsonNumber(String(FOLDER_FORMAT));
  const config = {
    ...fields,
    format,
    name,
    symbol,
    standard: options.standard ?? "erc721",
    templates,
    ...keepItemsFor(tokens, options, notes),
  };
  return at(basename(contractFile ?? path), () => parseConfig(config));
}

// Ids that are nearly consecutive suggest a lost file or row; sparse ones are meant.
function noteGaps(tokens: readonly Token[], notes: Notes): void {
  const missing = (tokens.at(-1)?.id ?? 0n) - (tokens[0]?.id ?? 0n) + 1n - BigInt(tokens.length);
  const before = tokens.find(({ id }, index) => tokens[index + 1]?.id !== id + 1n);
  if (before === undefined || missing === 0n || missing > tokens.length / 5) return;
  notes.add(`The source lacks ${counted(missing, "id")} between its first and its last, such as ${before.id + 1n}.`);
}

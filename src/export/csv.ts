import { stringify } from "csv-stringify/sync";
import type { Collection } from "../collection/collection.js";
import { TEXT_FIELDS } from "../collection/config.js";
import { metadataRenderer, type TokenMetadata } from "../collection/metadata.js";
import type { Token } from "../collection/token.js";
import { stringifyJson } from "../common/json.js";
import { quote } from "../common/text.js";
import { valueText } from "../traits/codec.js";
import { labelOf } from "../traits/trait.js";
import { traitsFile, type Format, type FormatContext } from "./format.js";

export const CSV_FILE = "tokens.csv";

const PLAIN_NUMBER = /^-?\d+(\.\d+)?$/;
/** A spreadsheet keeps 15 digits of a number. */
const SPREADSHEET_DIGITS = 15;

interface Column {
  header: string;
  cell(token: Token, metadata: TokenMetadata): string | undefined;
}

/** One row for each token, in the columns of OpenSea Studio, and the trait document beside it. */
export const csv: Format = (collection, context) => {
  context.losses.addContractFields(collection, []);
  return { files: [{ name: CSV_FILE, content: linesOf(collection, context) }, traitsFile(collection)] };
};

function* linesOf(collection: Collection, { losses, note }: FormatContext): Iterable<string> {
  const render = metadataRenderer(collection);
  const columns = columnsOf(collection);
  let fragile: string | undefined;

  // Without the byte order mark, Excel reads UTF-8 as a legacy code page.
  yield `\ufeff${lineOf(columns.map(({ header }) => header))}`;
  for (const token of collection.tokens) {
    const metadata = render(token);
    const cells = columns.map(({ cell }) => cell(token, metadata) ?? "");
    for (const trait of collection.document.traits) {
      if (token.traits.get(trait.name) === "")
        losses.add(`an empty ${quote(labelOf(trait))}, which reads as unset`, token);
      if (token.hidden?.has(trait.name) === true)
        losses.add(`a hidden ${quote(labelOf(trait))}, which reads as unset`, token);
    }
    fragile ??= cells.find((cell) => PLAIN_NUMBER.test(cell) && cell.replace(/\D/g, "").length > SPREADSHEET_DIGITS);
    yield lineOf(cells);
  }
  if (fragile !== undefined) {
    note(`A spreadsheet rounds a number as long as ${fragile}. Open such columns as text if you will save the file.`);
  }
}

function columnsOf(collection: Collection): Column[] {
  const { config, document, tokens, dealing } = collection;
  const has = (part: (token: Token) => unknown): boolean => tokens.some((token) => part(token) !== undefined);
  const columns: (Column | false)[] = [
    { header: "tokenID", cell: ({ id }) => id.toString() },
    has(({ owner }) => owner) && { header: "owner", cell: ({ owner }) => owner },
    has(({ amount }) => amount) && { header: "amount", cell: ({ amount }) => (amount ?? 1n).toString() },
    has(({ cap }) => cap) && { header: "supply_cap", cell: ({ cap }) => cap?.toString() },
    ...TEXT_FIELDS.filter(
      (field) => config.templates[field] || dealing?.placeholder[field] || has(({ text }) => text[field] || undefined),
    ).map((field): Column => ({ header: field, cell: (_, metadata) => metadata[field] })),
    ...document.traits.map(({ name }): Column => ({
      header: `attributes[${name}]`,
      cell: ({ traits }) => valueText(traits.get(name) ?? ""),
    })),
    has(({ extra }) => extra) && { header: "extra", cell: ({ extra }) => extra && stringifyJson(extra) },
  ];
  return columns.filter((column) => column !== false);
}

// A cell with a semicolon or a tab is quoted too: a spreadsheet that splits on those could find a formula after one.
function lineOf(cells: string[]): string {
  return stringify([cells.map(defused)], { record_delimiter: "windows", quoted_match: /[\r\n;\t]|^\s|\s$/ });
}

/** A leading apostrophe keeps a spreadsheet from running a cell as a formula. The importer takes it off again. */
function defused(cell: string): string {
  return /^[=+\-@\t\r']/.test(cell) && !PLAIN_NUMBER.test(cell) ? `'${cell}` : cell;
}

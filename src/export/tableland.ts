import type { Collection } from "../collection/collection.js";
import { TEXT_FIELDS } from "../collection/config.js";
import { interopOf, metadataRenderer } from "../collection/metadata.js";
import { valueShown, type Token } from "../collection/token.js";
import { TraitkitError } from "../common/errors.js";
import { counted, grouped } from "../common/text.js";
import { valueText } from "../traits/codec.js";
import { wordToHex } from "../traits/word.js";
import type { ExportFile, Format, FormatContext } from "./format.js";
import { insertStatements, MAX_LITERAL_BYTES, textPieces, type Cell, type Table } from "./tableland-sql.js";

const MAX_ROWS = 500_000;
const MAX_STATEMENT_BYTES = 35_000;
/** Tableland's docs put what Ethereum's gas allows at about 14.5 kB. */
const ETHEREUM_STATEMENT_BYTES = 14_000;
const MAX_PREFIX_BYTES = 32;

const GATEWAYS: [origin: string, chainIds: number[]][] = [
  ["https://tableland.network", [1, 10, 137, 314, 8453, 42161, 42170]],
  ["https://testnets.tableland.network", [11155111, 80002, 84532, 421614, 11155420, 314159]],
  ["http://localhost:8080", [31337]],
];

// Ids and numbers are text: Tableland has no type for a uint256 or a decimal.
const ATTRIBUTE_COLUMNS = {
  main_id: "TEXT NOT NULL",
  position: "INTEGER NOT NULL",
  trait_type: "TEXT",
  value: "TEXT NOT NULL",
  value_type: "TEXT NOT NULL",
  display_type: "TEXT",
  max_value: "TEXT",
};

/** SQL for a table of tokens and a table of attributes, one statement a file, and the URI that joins the two. */
export const tableland: Format = (collection, context) => {
  const { chainId = 1, tableIds: [tokensId, attributesId] = [1n, 2n], losses, note } = context;
  const origin = gatewayOf(chainId);
  checkRows(collection);
  if (context.tableIds === undefined) {
    note("The table ids 1 and 2 are stand-ins. Create the two tables, then export again with --table-ids.");
  }

  // An ERC-1155 client puts 64 hex digits in place of {id}, so that is what the query looks for.
  const isHex = collection.config.standard === "erc1155";
  const tokenColumns = {
    id: "TEXT PRIMARY KEY",
    ...(isHex && { hex_id: "TEXT UNIQUE" }),
    ...Object.fromEntries(TEXT_FIELDS.map((field) => [field, "TEXT"])),
  };
  const prefix = prefixOf(collection.config.name);
  const [tokensName, attributesName] = [`${prefix}_${chainId}`, `${prefix}_attributes_${chainId}`];
  const tokens: Table = { name: `${tokensName}_${tokensId}`, columns: Object.keys(tokenColumns), keyLength: 1 };
  const attributes: Table = {
    name: `${attributesName}_${attributesId}`,
    columns: Object.keys(ATTRIBUTE_COLUMNS),
    keyLength: 2,
  };
  const query = queryOf(collection, tokens, attributes, isHex ? "hex_id" : "id");
  const uri = `${origin}/api/v1/query?extract=true&unwrap=true&statement=${query.split("{id}").map(urlEncoded).join("{id}")}`;

  function* statements(): Iterable<[label: string, sql: string]> {
    const maxBytes = chainId === 1 ? ETHEREUM_STATEMENT_BYTES : MAX_STATEMENT_BYTES;
    yield ["create-tokens", `CREATE TABLE ${tokensName} (${definitionOf(tokenColumns)})`];
    yield [
      "create-attributes",
      `CREATE TABLE ${attributesName} (${definitionOf(ATTRIBUTE_COLUMNS)}, PRIMARY KEY (main_id, position))`,
    ];
    for (const sql of insertStatements(
      tokens,
      notingLongText(tokenRows(collection, isHex), "tokens", context),
      maxBytes,
    ))
      yield ["tokens", sql];
    for (const sql of insertStatements(
      attributes,
      notingLongText(attributeRows(collection), "attributes", context),
      maxBytes,
    ))
      yield ["attributes", sql];
  }

  function* files(): Iterable<ExportFile> {
    let count = 0;
    for (const [label, sql] of statements())
      yield { name: `${String(++count).padStart(6, "0")}-${label}.sql`, content: sql };
    yield { name: "token-uri.txt", content: `${uri}\n` };
    for (const token of collection.tokens) {
      losses.addHoldings(token);
      losses.addExtra(token);
    }
    losses.addContractFields(collection, []);
    losses.addTraitRules(collection);
  }
  return { files: files(), uri };
};

function gatewayOf(chainId: number): string {
  const [origin] = GATEWAYS.find(([, chainIds]) => chainIds.includes(chainId)) ?? [];
  if (origin !== undefined) return origin;
  const known = GATEWAYS.flatMap(([, chainIds]) => chainIds).join(", ");
  throw new TraitkitError(`Tableland has no tables on chain ${chainId}. Give --chain-id one of ${known}.`);
}

function prefixOf(name: string): string {
  const words =
    name
      .toLowerCase()
      .match(/[a-z0-9]+/g)
      ?.join("_") ?? "tokens";
  const allowed = /^(\d|sqlite|system|registry)/.test(words) ? `nft_${words}` : words;
  return allowed.slice(0, MAX_PREFIX_BYTES - "_attributes".length).replace(/_$/, "");
}

function definitionOf(columns: Record<string, string>): string {
  return Object.entries(columns)
    .map(([name, type]) => `${name} ${type}`)
    .join(", ");
}

function* tokenRows(collection: Collection, isHex: boolean): Iterable<Cell[]> {
  const render = metadataRenderer(collection);
  for (const token of collection.tokens) {
    const metadata = render(token);
    const ids = isHex ? [token.id.toString(), wordToHex(token.id).slice(2)] : [token.id.toString()];
    yield [...ids, ...TEXT_FIELDS.map((field) => metadata[field])];
  }
}

function* attributeRows(collection: Collection): Iterable<Cell[]> {
  const render = metadataRenderer(collection);
  for (const token of collection.tokens) {
    for (const [position, { trait_type, value, display_type, max_value }] of render(token).attributes.entries()) {
      const type = typeof value === "string" ? "text" : typeof value === "boolean" ? "boolean" : "number";
      yield [token.id.toString(), position, trait_type, valueText(value), type, display_type, max_value?.value];
    }
  }
}

function checkRows({ document, tokens }: Collection): void {
  const rowsOf = (token: Token): number =>
    document.traits.filter((trait) => valueShown(token, trait) !== undefined).length;
  const counts = { tokens: tokens.length, attributes: tokens.reduce((sum, token) => sum + rowsOf(token), 0) };
  for (const [table, count] of Object.entries(counts)) {
    if (count <= MAX_ROWS) continue;
    throw new TraitkitError(
      `the ${table} table needs ${counted(count, "row")}, and Tableland allows ${grouped(MAX_ROWS)}. Use another format.`,
    );
  }
}

function* notingLongText(rows: Iterable<Cell[]>, table: string, { note }: FormatContext): Iterable<Cell[]> {
  let long = 0;
  for (const row of rows) {
    if (row.some((cell) => typeof cell === "string" && textPieces(cell).length > 1)) long++;
    yield row;
  }
  if (long === 0) return;
  const limit = `one literal (${grouped(MAX_LITERAL_BYTES)} bytes)`;
  note(`Text that does not fit ${limit} is joined from pieces, in ${counted(long, "row")} of the ${table} table.`);
}

// A subquery keeps the token that has no attributes, which a join would lose. json_patch drops the members that are null.
function queryOf({ config }: Collection, tokens: Table, attributes: Table, idColumn: string): string {
  const object = (members: string[]): string => `json_patch('{}',json_object(${members.join(",")}))`;
  const attribute = object([
    "'trait_type',trait_type",
    "'value',json(CASE value_type WHEN 'text' THEN json_quote(value) ELSE value END)",
    "'display_type',display_type",
    "'max_value',json(max_value)",
  ]);
  const rows = `SELECT * FROM ${attributes.name} WHERE main_id=t.id ORDER BY position`;
  const token = object([
    ...TEXT_FIELDS.map((field) => `'${field}',${field}`),
    `'attributes',json((SELECT json_group_array(${attribute}) FROM (${rows})))`,
    `'interop',json_object('${interopOf(config)}',json('true'))`,
  ]);
  return `SELECT ${token} FROM ${tokens.name} t WHERE ${idColumn}='{id}'`;
}

// The URI is stored on chain, so commas, which a query string may hold, stay one byte.
function urlEncoded(sql: string): string {
  return encodeURIComponent(sql).replaceAll("%2C", ",").replaceAll("'", "%27");
}

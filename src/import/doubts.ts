import type { Standard } from "../collection/config.js";
import { isJsonObject, stringifyJson, type Json } from "../common/json.js";
import { counted, listed, quote } from "../common/text.js";
import { isPlain } from "./dialects/attributes.js";
import type { Reading } from "./entry.js";
import { fold, holdsTraits, optionFor } from "./field-roles.js";
import { trailingNumber } from "./token-ids.js";
import { placeOfRow, valuesIn, type Gathered, type Row } from "./token-rows.js";

const MAX_DEPTH = 5;
const LARGE_FIELD_BYTES = 1024;
const PICTURE = /\.(png|jpe?g|gif|svg|webp|avif)(\?\S*)?$|^data:image\//i;
const PICTURE_NAME = /image|img|picture|photo|thumb|artwork|icon/i;

/** Accounts for what a reading left behind, and names the flag that reads it. `standard` is the one asked for. */
export function doubtReading(gathered: Gathered, standard: Standard = "erc721"): void {
  const { rows, reading } = gathered;
  for (const row of rows) {
    for (const name in row.extra) doubtField(row.extra[name] ?? null, name, 1, row, gathered);
  }
  noteExtras(rows, reading);
  if (rows.length === 1 && rows[0] !== undefined) doubtSingle(rows[0], reading);
  doubtPictureTraits(gathered);
  if (reading.options.firstId !== undefined) doubtNumbering(rows, reading);
  if (standard !== "erc1155") doubtStandard(rows, reading);
  if (reading.hasNextPage === true) {
    reading.notes.doubt(
      "The API's answer points to a further page. If the collection has more tokens, put all its pages in one folder, and import that.",
    );
  }
  if (reading.contracts.size > 1) {
    reading.notes.doubt(
      `The tokens come from several contracts: ${listed([...reading.contracts], 3)}. Remove those of other collections.`,
    );
  }
}

function doubtField(value: Json, path: string, depth: number, row: Row, gathered: Gathered): void {
  const { notes, options } = gathered.reading;
  if (value === null || depth > MAX_DEPTH) return;
  const doubt = (what: string, flag: string, topic: string): void => {
    const isSettled = [path, path.split(".")[0] ?? ""].some((name) => optionFor(options.columns, name) !== undefined);
    if (!isSettled)
      notes.doubt(`${placeOfRow(row)}: ${quote(path)} ${what}, and was not used. To use it, add ${flag}.`, topic);
  };
  if (typeof value === "string") {
    if (!hasImage(row) && isPicture(value, path)) doubt("looks like an image", `--columns "${path}=image"`, "image");
    return;
  }
  if (!Array.isArray(value) && !isJsonObject(value)) return;
  const members = Object.entries(value);
  const objects = Array.isArray(value) ? value.filter(isJsonObject) : [];
  const isAttributes =
    objects.length > 0 && objects.every((item) => isPlain(item.value) && Object.keys(item).length > 1);
  if (isAttributes || (depth > 1 && holdsTraits(path.slice(path.lastIndexOf(".") + 1)))) {
    const read = new Set(row.values.map(({ written }) => written));
    const values = isAttributes ? objects.map((item) => item.value) : members.map(([, member]) => member);
    const isUnread = values.flat().some((one) => isPlain(one) && one !== null && one !== "" && !read.has(String(one)));
    if (isUnread) doubt("looks like a list of traits", `--columns "${path}=attributes"`, path);
    return;
  }
  const isTokens = objects.some((item) => Object.keys(item).some((key) => holdsTraits(key) || fold(key) === "tokenid"));
  const isLong =
    gathered.rows.length === 1 && objects.length > 1 && !/^(attributes|properties|files|formats)\b/.test(path);
  if ((isTokens || isLong) && options.list === undefined) {
    doubt(`is a list of ${counted(objects.length, "object")} that may be tokens`, `--list ${quote(path)}`, path);
    return;
  }
  for (const [key, member] of members) doubtField(member, `${path}.${key}`, depth + 1, row, gathered);
}

// A file of many tokens in a shape that is not known parses as one token, with the rest as its extra fields.
function doubtSingle(row: Row, { notes, options }: Reading): void {
  const [name, value] =
    Object.entries(row.extra ?? {}).find(
      ([, field]) => stringifyJson(field).length > LARGE_FIELD_BYTES && !isPlain(field),
    ) ?? [];
  if (name === undefined || optionFor(options.columns, name) !== undefined || options.list !== undefined) return;
  const members = Object.values(value ?? {});
  const wayOn = members.every(isJsonObject)
    ? `add --list ${quote(name)}`
    : "write them as a list of objects, one for each";
  notes.doubt(
    `${placeOfRow(row)} is the only token, and its large field ${quote(name)} was not used. If that holds the tokens, ${wayOn}.`,
    name,
  );
}

function hasImage({ text }: Row): boolean {
  return text.image !== undefined || text.image_data !== undefined;
}

function isPicture(text: string, name: string): boolean {
  return PICTURE.test(text) || (/^(ipfs|ar|https?):\/\//.test(text) && PICTURE_NAME.test(name));
}

function doubtPictureTraits({ rows, columns, reading }: Gathered): void {
  if (rows.some(hasImage)) return;
  for (const column of columns) {
    const { name, origin } = column;
    if (origin === "attribute" || optionFor(reading.options.columns, name) !== undefined) continue;
    const values = valuesIn(column);
    if (values.length === 0 || !values.every(({ written }) => isPicture(written, name))) continue;
    reading.notes.doubt(
      `${quote(name)} looks like the tokens' images, and was read as a trait. To use it, add --columns "${name}=image".`,
      "image",
    );
  }
}

function noteExtras(rows: readonly Row[], { notes, options }: Reading): void {
  const counts = new Map<string, number>();
  let advice: string | undefined;
  for (const { extra } of rows) {
    for (const name in extra) {
      const count = counts.get(name) ?? 0;
      counts.set(name, count + 1);
      if (count > 0 || advice !== undefined || /^(column \d+|key|source file)$|[=,;]/.test(name)) continue;
      if (optionFor(options.columns, name) !== undefined || holdsTraits(name)) continue;
      const value = extra[name];
      if (isPlain(value)) advice = `--columns "${name}=trait"`;
      else if (isJsonObject(value) && Object.values(value).every(isPlain)) advice = `--columns "${name}=attributes"`;
    }
  }
  const fields = [...counts].map(([name, count]) => `${quote(name)} (${counted(count, "token")})`);
  const wayOn = advice === undefined ? "" : ` To put one on the chain, add a flag such as ${advice}.`;
  if (fields.length > 0) notes.add(`Kept in the folder and off the chain: ${listed(fields)}.${wayOn}`);
}

// Names that number the tokens in another order than the file's show that the order means nothing.
function doubtNumbering(rows: readonly Row[], { notes }: Reading): void {
  const numbers = rows.map(({ text }) => trailingNumber(text.name ?? ""));
  if (numbers.includes(undefined) || new Set(numbers).size < rows.length) return;
  const shifts = new Set(rows.map(({ id }, index) => (numbers[index] ?? 0n) - id));
  const row = rows.find(({ id }, index) => numbers[index] !== id);
  if (row === undefined || (shifts.size === 1 && (shifts.has(1n) || shifts.has(-1n)))) return;
  notes.doubt(
    `${placeOfRow(row)} is called ${quote(row.text.name ?? "")}. To take each id from the number in the name, give --id name in place of --first-id.`,
  );
}

function doubtStandard(rows: readonly Row[], { notes }: Reading): void {
  const isItem = ({ place, extra }: Row): boolean =>
    /^[0-9a-f]{64}(\.json)?$/i.test(place) ||
    (extra !== undefined &&
      [extra.type, extra.tokenType, extra.contract_type, extra.token_standard].some((type) =>
        /^erc-?1155$/i.test(String(type)),
      ));
  if (rows.every(isItem)) notes.add("The source looks like an ERC-1155. If it is one, add --standard erc1155.");
  const row = rows.find(({ text }) => text.image?.includes("{id}") || text.animation_url?.includes("{id}"));
  if (row === undefined) return;
  const link = [row.text.image, row.text.animation_url].find((text) => text?.includes("{id}")) ?? "";
  notes.doubt(
    `${placeOfRow(row)}: only ERC-1155 clients fill in the {id} of ${quote(link)}, so the link is broken in an ERC-721. ` +
      "Add --standard erc1155, or write each token's own link.",
  );
}

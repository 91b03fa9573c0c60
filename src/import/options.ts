import { TEXT_FIELDS } from "../collection/config.js";
import { parseUint } from "../collection/token.js";
import { TraitkitError } from "../common/errors.js";
import type { Reporter } from "../common/reporter.js";
import { quote } from "../common/text.js";

/** The types that `--columns` can give a trait. */
export const COLUMN_TYPES = ["list", "text", "number", "boolean", "date"] as const;
export type ColumnType = (typeof COLUMN_TYPES)[number];

export const COLUMN_USES = [
  ...COLUMN_TYPES,
  "trait",
  "attributes",
  "extra",
  "owner",
  "amount",
  "cap",
  ...TEXT_FIELDS,
] as const;
export type ColumnUse = (typeof COLUMN_USES)[number];

/** What settles a reading that a file leaves open. An ordinary file needs none of it. */
export interface ReadOptions {
  /** Where the ids are: a column or field, `key`, `file`, or for 64-digit file names `file:hex` or `file:decimal`. */
  id?: string;
  /** Number the tokens in the order of the file, from this id. */
  firstId?: bigint;
  /** By column, the separator between several values in one cell. */
  split?: Record<string, string>;
  /** By column, field or path such as `stats.speed`, what it holds. */
  columns?: Record<string, ColumnUse>;
  /** Values that stand for no value, such as `None`. */
  drop?: string[];
  encoding?: string;
  separator?: string;
  decimal?: "point" | "comma";
  /** Which of `01/02/2024` is the day; or `serial`, if dates are the day numbers of a spreadsheet. */
  dates?: "dmy" | "mdy" | "serial";
  sheet?: string;
  /** The line or row of the header, from 1. */
  headerRow?: number;
  /** The line or row of the first token, from 1, if captions stand between it and the header. */
  firstRow?: number;
  /** Where the tokens are in a JSON file: a path such as `data.moths`, or several with commas between. */
  list?: string;
  reporter?: Reporter;
}

/** The same options as they are typed on a command line. */
export type ReadFlags = Partial<Record<Exclude<keyof ReadOptions, "reporter">, string>>;

/**
 * Reads the flags that `nft import` and `nft update` share.
 *
 * @example parseReadFlags({ split: "accessories=/", drop: "None,n/a" })
 */
export function parseReadFlags(flags: ReadFlags): ReadOptions {
  const given = <T>(text: string | undefined, read: (text: string) => T): T | undefined =>
    text === undefined ? undefined : read(text);
  if (flags.id !== undefined && flags.firstId !== undefined)
    throw new TraitkitError("give --id or --first-id, not both.");
  return {
    id: flags.id,
    firstId: given(flags.firstId, (text) => parseUint(text, "--first-id")),
    split: given(flags.split, (text) => pairs("--split", text, "accessories=/", (separator) => separator)),
    columns: given(flags.columns, (text) =>
      pairs("--columns", text, "Zip=list,Notes=extra", (use) => oneOf("--columns", use.trim(), COLUMN_USES)),
    ),
    drop: flags.drop?.split(",").map((value) => value.trim()),
    encoding: flags.encoding,
    separator: given(flags.separator, separatorIn),
    decimal: given(flags.decimal, (text) => oneOf("--decimal", text, ["point", "comma"])),
    dates: given(flags.dates, (text) => oneOf("--dates", text, ["dmy", "mdy", "serial"])),
    sheet: flags.sheet,
    headerRow: given(flags.headerRow, (text) => Number(parseUint(text, "--header-row"))),
    firstRow: given(flags.firstRow, (text) => Number(parseUint(text, "--first-row"))),
    list: flags.list,
  };
}

/** The choice that a flag's text names. */
export function oneOf<const T extends string>(flag: string, text: string, choices: readonly T[]): T {
  const choice = choices.find((candidate) => candidate === text.toLowerCase());
  if (choice === undefined) throw new TraitkitError(`${flag} takes ${choices.join(", ")}, not ${quote(text)}.`);
  return choice;
}

function separatorIn(text: string): string {
  if (/^(tab|\\t)$/i.test(text)) return "\t";
  if (/^[^"\r\n]$/.test(text)) return text;
  throw new TraitkitError(`--separator takes one character, or "tab", not ${quote(text)}.`);
}

// A value may itself be a comma, so a comma ends a pair only where another pair follows.
function pairs<T>(flag: string, text: string, example: string, read: (value: string) => T): Record<string, T> {
  const found = [...text.matchAll(/([^=]+)=(.+?)(?:[,;](?=[^=,;][^=]*=)|$)/gsy)];
  if (text === "" || found.map(([whole]) => whole).join("") !== text) {
    throw new TraitkitError(`${flag} takes pairs such as "${example}", not ${quote(text)}.`);
  }
  return Object.fromEntries(found.map(([, name = "", value = ""]) => [name.trim(), read(value)]));
}

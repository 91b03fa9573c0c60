import { JsonNumber } from "../common/json.js";
import { canonicalDecimal, parseDecimal } from "../traits/decimal.js";
import type { ReadOptions } from "./options.js";

export type DecimalMark = NonNullable<ReadOptions["decimal"]>;
export type DateOrder = "dmy" | "mdy";

export const SECONDS_A_DAY = 86_400;

/** The day number that a spreadsheet gives 1970-01-01. */
export const EPOCH_DAY = 25_569;

// A leading zero makes a code ("007"), not a number.
const NUMBERS: Record<DecimalMark, RegExp> = {
  point: /^([+-]?)(0|[1-9]\d*|[1-9]\d{0,2}(?:[, '’]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|)(?:\.(\d+))?(e[+-]?\d\d?)?$/i,
  comma: /^([+-]?)(0|[1-9]\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,(\d+))?(e[+-]?\d\d?)?$/i,
};

/** The number that plain digits spell, in its shortest form. */
export function numberIn(text: string): JsonNumber | undefined {
  return parseDecimal(text) === undefined ? undefined : new JsonNumber(canonicalDecimal(text));
}

/** The number that a cell spells, with or without thousands separators. */
export function readNumber(text: string, mark: DecimalMark): JsonNumber | undefined {
  const [, sign, whole, fraction = "", exponent = ""] =
    NUMBERS[mark].exec(text.normalize("NFKC").replace("−", "-")) ?? [];
  const plain = `${sign}${whole?.replace(/\D/g, "")}.${fraction}${exponent}`;
  return whole === undefined ? undefined : numberIn(plain);
}

export function readBoolean(text: string): boolean | undefined {
  return /^(true|false)$/i.test(text) ? text.toLowerCase() === "true" : undefined;
}

const MONTHS = "january february march april may june july august september october november december".split(" ");
const DAYS = [
  /^(?<year>\d{4})(?<mark>[-/.])(?<month>\d\d?)\k<mark>(?<day>\d\d?)/,
  /^(?<year>\d{4})年(?<month>\d\d?)月(?<day>\d\d?)日/,
  /^(?<first>\d\d?)(?<mark>[-/.])(?<second>\d\d?)\k<mark>(?<year>\d{4}|(?<=\/)\d\d)/,
  /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[ -](?<month>[a-z]{3,9})\.?,?[ -](?<year>\d{4}|\d\d)/i,
  /^(?<month>[a-z]{3,9})\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})/i,
];
const TIME = /^(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(\.\d+)?)? ?([ap]m)? ?(?:Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?$/i;

/** The seconds since 1970 that a cell spells. A date or time with no zone is in UTC. */
export function readDate(text: string, order: DateOrder): JsonNumber | undefined {
  const plain = text.normalize("NFKC").replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i, "");
  const match = DAYS.map((pattern) => pattern.exec(plain)).find((found) => found !== null);
  if (match?.groups === undefined) return undefined;
  const { year = "", first, second } = match.groups;
  const { day = order === "dmy" ? first : second, month = (order === "dmy" ? second : first) ?? "" } = match.groups;
  const monthIndex = /\d/.test(month)
    ? Number(month) - 1
    : MONTHS.findIndex((name) => name.startsWith(month.toLowerCase()));
  // Two digits mean 1930 to 2029, as they do to a spreadsheet.
  const fullYear = Number(year) + (year.length === 4 ? 0 : Number(year) < 30 ? 2000 : 1900);
  const date = new Date(Date.UTC(fullYear, monthIndex, Number(day)));
  if (date.getUTCFullYear() !== fullYear || date.getUTCMonth() !== monthIndex) return undefined;

  const rest = plain.slice(match[0].length);
  const time = rest === "" ? [] : TIME.exec(rest);
  if (time === null) return undefined;
  const [, hour = "0", minute = "0", seconds = "0", fraction = "", half, sign, zoneHour = "0", zoneMinute = "0"] = time;
  if (Number(hour) > (half === undefined ? 23 : 12) || Number(minute) > 59 || Number(seconds) > 59) return undefined;
  const hours = half === undefined ? Number(hour) : (Number(hour) % 12) + (half.toLowerCase() === "pm" ? 12 : 0);
  const zone = (sign === "-" ? -1 : 1) * (Number(zoneHour) * 60 + Number(zoneMinute));
  const whole = date.getTime() / 1000 + (hours * 60 + Number(minute) - zone) * 60 + Number(seconds);
  const places = Math.max(0, fraction.length - 1);
  return numberIn(`${BigInt(whole) * 10n ** BigInt(places) + BigInt(fraction.slice(1))}e-${places}`);
}

/** Whether a number is the day number of a date between 1954 and 2064, as a spreadsheet counts. */
export function isDayNumber(value: unknown): boolean {
  return /^[2-5]\d{4}([.,]\d+)?$/.test(String(value));
}

/** Whether a cell gives a time of day and no zone. */
export function lacksZone(text: string): boolean {
  return /\d:\d\d/.test(text) && !/(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)$/i.test(text);
}

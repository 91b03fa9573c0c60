import type { TokenSummary } from "../../src/server/api-schemas.js";

export const grouped = (number: number | bigint): string => number.toLocaleString("en-US");

export const counted = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

export function percent(count: number, total: number): string {
  const share = (100 * count) / total;
  if (share > 0 && share < 0.01) return "<0.01%";
  // Rounding must not make "nearly all" into "all".
  const places = share < 1 ? 2 : share < 10 ? 1 : 0;
  return count < total && share > 99 ? ">99%" : `${Number(share.toFixed(places))}%`;
}

/** An address, a hash or a long id, with its middle left out. */
export const shortened = (text: string): string => (text.length > 14 ? `${text.slice(0, 6)}…${text.slice(-4)}` : text);

export const nameOf = ({ id, metadata }: TokenSummary): string =>
  (typeof metadata.name === "string" && metadata.name) || `#${shortened(id)}`;

/** A date in seconds as `2026-02-11`, which is how a date input wants it. Empty if it is out of range. */
export function isoDay(seconds: string): string {
  const date = new Date(Number(seconds) * 1000);
  return Number.isNaN(date.getTime()) ? "" : date.toISOString().slice(0, 10);
}

/** A trait's value, which is always given as text, for a reader. */
export function valueText(type: string | undefined, value: string): string {
  if (type === "boolean") return { true: "Yes", false: "No" }[value] ?? value;
  if (type !== "date" || isoDay(value) === "") return value;
  const time: Intl.DateTimeFormatOptions = Number(value) % 86_400 === 0 ? {} : { timeStyle: "short" };
  const text = new Date(Number(value) * 1000).toLocaleString("en-GB", {
    dateStyle: "medium",
    timeZone: "UTC",
    ...time,
  });
  return time.timeStyle ? `${text} UTC` : text;
}

/** Hex bytes as text, if that is what they are. */
export function textIn(hex: string): string | undefined {
  const bytes = Uint8Array.from(hex.slice(2).match(/../g) ?? [], (pair) => parseInt(pair, 16));
  const text = new TextDecoder().decode(bytes).replace(/\0+$/, "");
  return text !== "" && !/[\p{Cc}\ufffd]/u.test(text) ? text : undefined;
}

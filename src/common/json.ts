import { LosslessNumber, parse } from "lossless-json";
import { messageOf, TraitkitError } from "./errors.js";
import { quote } from "./text.js";

/** A number kept as the digits that were written, so that none passes through a float. */
export { LosslessNumber as JsonNumber };

export type Json = null | boolean | string | LosslessNumber | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

const MAX_DEPTH = 64;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof LosslessNumber);
}

/**
 * Parses JSON without rounding a number. Refuses what a plain parser would lose in silence: a key given twice with
 * different values, and the key `__proto__`.
 */
export function parseJson(text: string): Json {
  const shape = checkShape(text);
  try {
    return parseNatively(text, shape) ?? (parse(text) as Json);
  } catch (error) {
    const reason = messageOf(error).replace(/ at position (\d+)/, (_, index: string) => ` at ${placeIn(text, +index)}`);
    throw new TraitkitError(`invalid JSON: ${reason}.`);
  }
}

/** JSON text in which a JsonNumber or a bigint is written as a number. Members that are undefined are left out. */
export function stringifyJson(value: unknown, indent = 0): string {
  return write(value, " ".repeat(indent), indent > 0 ? "\n" : "");
}

// lossless-json's own writer takes any object with an `isLosslessNumber` member for a number, a user's too.
function write(value: unknown, step: string, margin: string): string {
  if (value instanceof LosslessNumber || typeof value === "bigint") return value.toString();
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  const inner = margin + step;
  const isList = Array.isArray(value);
  const members = isList
    ? value.map((item) => write(item, step, inner))
    : (value instanceof Map ? [...(value as Map<string, unknown>)] : Object.entries(value))
        .filter(([, item]) => item !== undefined)
        .map(([key, item]) => `${JSON.stringify(key)}:${step && " "}${write(item, step, inner)}`);
  const body = members.length === 0 ? "" : inner + members.join(`,${inner}`) + margin;
  return isList ? `[${body}]` : `{${body}}`;
}

interface Shape {
  keys: number;
  /** Every number prints again as it was written after a trip through a float. */
  isExact: boolean;
}

// Several times quicker, where it provably loses nothing: no number is rounded, and no key is given twice.
function parseNatively(text: string, { keys, isExact }: Shape): Json | undefined {
  let found = 0;
  const wrap = (value: unknown): Json => {
    if (typeof value === "number") return new LosslessNumber(String(value));
    if (typeof value !== "object" || value === null) return value as Json;
    if (Array.isArray(value)) return value.map(wrap);
    const object = value as JsonObject;
    for (const key in object) {
      found++;
      if (typeof object[key] !== "string") object[key] = wrap(object[key]);
    }
    return object;
  };
  try {
    const json = isExact ? wrap(JSON.parse(text)) : undefined;
    return found === keys ? json : undefined;
  } catch {
    return undefined;
  }
}

const NUMBER = /[-+.\deE]+/y;

function checkShape(text: string): Shape {
  const shape = { keys: 0, isExact: true };
  let depth = 0;
  for (let index = 0; index < text.length; index++) {
    const character = text.charAt(index);
    if (character === ":") shape.keys++;
    else if (character === "-" || (character >= "0" && character <= "9")) {
      NUMBER.lastIndex = index;
      const number = NUMBER.exec(text)?.[0] ?? character;
      shape.isExact &&= String(Number(number)) === number;
      index += number.length - 1;
    } else if (character === '"') {
      const start = index;
      index = closingQuote(text, start);
      const first = text[start + 1];
      if ((first === "_" || first === "\\") && isProtoKey(text, start, index + 1)) {
        throw new TraitkitError(`the key ${quote("__proto__")} at ${placeIn(text, start)} is not allowed. Rename it.`);
      }
    } else if (character === "{" || character === "[") {
      if (++depth > MAX_DEPTH) {
        throw new TraitkitError(`the JSON is nested more than ${MAX_DEPTH} deep at ${placeIn(text, index)}.`);
      }
    } else if (character === "}" || character === "]") depth--;
  }
  return shape;
}

function closingQuote(text: string, open: number): number {
  for (let index = text.indexOf('"', open + 1); index !== -1; index = text.indexOf('"', index + 1)) {
    let slashes = 0;
    while (text[index - slashes - 1] === "\\") slashes++;
    if (slashes % 2 === 0) return index;
  }
  return text.length;
}

function isProtoKey(text: string, start: number, end: number): boolean {
  const colon = /\s*:/y;
  colon.lastIndex = end;
  const name = text.slice(start + 1, end - 1);
  const unescaped = name.replace(/\\u([0-9a-f]{4})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  return unescaped === "__proto__" && colon.test(text);
}

function placeIn(text: string, index: number): string {
  const before = text.slice(0, index);
  const column = `column ${index - before.lastIndexOf("\n")}`;
  return text.trimEnd().includes("\n") ? `line ${before.split("\n").length}, ${column}` : column;
}

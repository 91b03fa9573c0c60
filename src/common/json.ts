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
  checkShape(text);
  try {
    return parse(text) as Json;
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

function checkShape(text: string): void {
  let depth = 0;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') {
      const start = index;
      for (index++; index < text.length && text[index] !== '"'; index++) if (text[index] === "\\") index++;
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

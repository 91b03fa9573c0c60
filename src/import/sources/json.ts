import { at, TraitkitError } from "../../common/errors.js";
import { isJsonObject, type Json, type JsonObject } from "../../common/json.js";
import { checkTokenSize, keepExtra, type IdClaim, type Reading } from "../entry.js";
import { idIn } from "../token-ids.js";
import { lineCounter } from "./encoding.js";
import { parseSpan, type JsonFile, type Span } from "./json-spans.js";
import { hasAttributes, tokenReader } from "./json-token.js";
import { tokenSpans } from "./token-lists.js";

/** One token's JSON, not yet parsed. */
export interface Item {
  file: JsonFile;
  span: Span;
  place: string;
  /** What the file's name says. */
  id?: IdClaim;
  /** The file's name, if it is kept with the token to show which is which. */
  keptName?: string;
}

/** Reads a JSON array, an object keyed by id, either of them inside a wrapper, JSON Lines, or a single token. */
export function readJsonFile(file: JsonFile, nameId: IdClaim | undefined, reading: Reading): void {
  const { spans, isSingle } = tokenSpans(file, reading);
  readItems(spans.length, reading, function* () {
    const lineOf = lineCounter(file.bytes);
    const isOneLine = spans.length > 1 && !file.bytes.subarray(spans[0]?.start, spans[1]?.start).includes(0x0a);
    for (const [index, span] of spans.entries()) {
      const place = `${file.name} ${isOneLine ? `item ${index + 1}` : `line ${lineOf(span.start)}`}`;
      yield { file, span, place, id: isSingle ? nameId : undefined };
    }
  });
}

/** Reads tokens. `items` is called twice, because one token with attributes decides how all are read. */
export function readItems(count: number, reading: Reading, items: () => Iterable<Item>): void {
  let isFlat = true;
  for (const item of items()) {
    const { file, span, place } = item;
    checkTokenSize(place, span.end - span.start);
    if (!/attribute|properties|trait/i.test(file.bytes.toString("latin1", span.start, span.end))) continue;
    const { json } = parseItem(item);
    isFlat = !at(place, () => hasAttributes(json));
    if (!isFlat) break;
  }

  const read = tokenReader(isFlat, reading);
  let done = 0;
  for (const item of items()) {
    checkTokenSize(item.place, item.span.end - item.span.start);
    const { json, ids } = parseItem(item);
    const entry = at(item.place, () => read(json, item.place, ids));
    if (item.keptName !== undefined) keepExtra(entry, "source file", item.keptName);
    reading.visit(entry);
    reading.options.reporter?.progress("Reading", Math.min(++done, count), count);
  }
}

function parseItem({ file, span, place, id }: Item): { json: JsonObject; ids: IdClaim[] } {
  let json: Json = parseSpan(file, span);
  let { key } = span;
  const members = isJsonObject(json) ? Object.entries(json) : [];
  const [only] = members;
  if (key === undefined && members.length === 1 && typeof only?.[1] === "object" && idIn(only[0]) !== undefined) {
    [key, json] = only;
  }
  if (key !== undefined && Array.isArray(json)) json = { attributes: json };
  if (!isJsonObject(json)) throw new TraitkitError(`${place}: expected a token, which is a JSON object.`);
  return {
    json,
    ids: [...(id === undefined ? [] : [id]), ...(key === undefined ? [] : [{ source: "key", text: key }])],
  };
}

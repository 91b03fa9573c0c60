import { MAX_TOKEN_BYTES } from "../../collection/token.js";
import { at, TraitkitError } from "../../common/errors.js";
import { isJsonObject, type Json, type JsonObject } from "../../common/json.js";
import { checkTokenSize, type IdClaim, type Reading } from "../entry.js";
import { fold, holdsTraits, isIdName, isKnownName } from "../field-roles.js";
import { idIn } from "../token-ids.js";
import { lineCounter } from "./encoding.js";
import {
  membersOf,
  OPEN_LIST,
  OPEN_OBJECT,
  parseSpan,
  skipSpace,
  valuesOf,
  type JsonFile,
  type Span,
} from "./json-spans.js";
import { hasAttributes, tokenReader } from "./json-token.js";

/** One token's JSON, not yet parsed. */
export interface Item {
  file: JsonFile;
  span: Span;
  place: string;
  /** What the file's name says. */
  id?: IdClaim;
}

/** The members under which an API or a tool puts its list of tokens. */
const LIST_NAMES = ["tokens", "nfts", "items", "assets", "data", "result", "results", "collection", "metadata", "nft"];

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
    reading.visit(at(item.place, () => read(json, item.place, ids)));
    reading.options.reporter?.progress("Reading", ++done, count);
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

function tokenSpans(file: JsonFile, reading: Reading): { spans: Span[]; isSingle?: boolean } {
  const { bytes } = file;
  const start = skipSpace(bytes, 0);
  if (bytes[start] !== OPEN_LIST && bytes[start] !== OPEN_OBJECT) return { spans: valuesOf(file) };
  const { members, end } = membersOf(file, start);
  const rest = skipSpace(bytes, end);
  if (bytes[start] === OPEN_OBJECT && rest < bytes.length) return { spans: valuesOf(file) };
  if (rest < bytes.length) {
    throw new TraitkitError(`${file.name}: invalid JSON: more follows the array, at line ${lineCounter(bytes)(rest)}.`);
  }
  if (bytes[start] === OPEN_LIST || isKeyed(bytes, members)) return { spans: members };

  const keys = members.map(({ key = "" }) => key);
  const listNames = keys.includes("attributes") ? [] : keys.some(isIdName) ? ["tokens", "nfts"] : LIST_NAMES;
  for (const list of members) {
    if (!listNames.includes(fold(list.key ?? "")) || !isNested(bytes, list)) continue;
    const spans = membersOf(file, list.start).members;
    if (bytes[list.start] === OPEN_OBJECT ? !isKeyed(bytes, spans) : !spans.every((span) => isNested(bytes, span)))
      continue;
    const others = members.filter((member) => member !== list && member.end - member.start <= MAX_TOKEN_BYTES);
    reading.contract ??= Object.fromEntries(others.map((member) => [member.key, parseSpan(file, member)]));
    return { spans };
  }
  const isByName = members.length > 1 && members.every((member) => bytes[member.start] === OPEN_OBJECT);
  if (isByName && !keys.some((key) => isKnownName(key) || holdsTraits(key) || key === "token"))
    return { spans: members };
  return { spans: [{ start, end }], isSingle: true };
}

function isKeyed(bytes: Buffer, members: Span[]): boolean {
  return members.every((member) => isNested(bytes, member) && idIn(member.key ?? "") !== undefined);
}

function isNested(bytes: Buffer, { start }: Span): boolean {
  return bytes[start] === OPEN_OBJECT || bytes[start] === OPEN_LIST;
}

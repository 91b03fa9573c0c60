import { MAX_TOKEN_BYTES } from "../../collection/token.js";
import { TraitkitError } from "../../common/errors.js";
import { listed, quote } from "../../common/text.js";
import { cip25Assets } from "../dialects/cip25.js";
import type { Reading } from "../entry.js";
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

/** The members under which an API or a tool puts its list of tokens. */
const LIST_NAMES = /^(tokens|(owned)?nfts|items|assets|data|results?|collection|metadata|nft)$/;
/** What an API's answer holds beside its list, and which of that leads to the next page. */
const PAGING = /^(page|cursor|next|prev|total|count|continuation|status|success|validat|block|limit|offset|has)/;
const NEXT_PAGE = /^(pagekey|cursor|next(token|cursor|page)?|continuation)$/;
const MAX_DEPTH = 4;

/** A list of objects, or an object of objects, that may be the tokens. */
interface List {
  path: string;
  spans: Span[];
}

/** Where the tokens of a JSON file are. `isSingle` if the file is one token, which its name may give an id. */
export function tokenSpans(file: JsonFile, reading: Reading): { spans: Span[]; isSingle?: boolean } {
  const { bytes } = file;
  const start = skipSpace(bytes, 0);
  const ofPages = (spans: Span[]): { spans: Span[] } => ({ spans: pagesIn(file, spans, reading) ?? spans });
  if (bytes[start] !== OPEN_LIST && bytes[start] !== OPEN_OBJECT) return ofPages(valuesOf(file));
  const { members, end } = membersOf(file, start);
  const rest = skipSpace(bytes, end);
  if (bytes[start] === OPEN_OBJECT && rest < bytes.length) return ofPages(valuesOf(file));
  if (rest < bytes.length) {
    throw new TraitkitError(`${file.name}: invalid JSON: more follows the array, at line ${lineCounter(bytes)(rest)}.`);
  }
  if (bytes[start] === OPEN_LIST) return ofPages(members);

  const assets = cip25Assets(file, members);
  if (assets !== undefined) return { spans: assets, isSingle: assets.length === 1 };
  if (isKeyed(bytes, members)) return ofPages(members);
  const lists = chosenLists(file, members, reading);
  if (lists.length > 0) {
    const isUsed = ({ key }: Span): boolean => lists.some(({ path }) => path === key || path.startsWith(`${key}.`));
    const others = members.filter((one) => !isUsed(one) && !isPaging(one) && one.end - one.start <= MAX_TOKEN_BYTES);
    reading.contract ??= Object.fromEntries(others.map((member) => [member.key, parseSpan(file, member)]));
    reading.hasNextPage = hasNextPage(file, members);
    return { spans: lists.flatMap(({ spans }) => spans) };
  }
  const isByName = members.length > 1 && members.every((member) => bytes[member.start] === OPEN_OBJECT);
  if (isByName && !members.some(({ key = "" }) => isKnownName(key) || holdsTraits(key) || key === "token"))
    return ofPages(members);
  return { spans: [{ start, end }], isSingle: true };
}

/** The tokens of one page of an API's answer, of a bare list, or of a Cardano mint. Undefined for a token. */
export function pageAt(file: JsonFile, span: Span, reading: Reading): Span[] | undefined {
  const { bytes } = file;
  if (!isNested(bytes, span)) return undefined;
  const { members } = membersOf(file, span.start);
  if (bytes[span.start] === OPEN_LIST) {
    const isAttributes = span.key !== undefined || keysAt(file, members[0]).some((key) => fold(key) === "traittype");
    return isAttributes ? undefined : members;
  }
  if (reading.options.list !== undefined)
    return namedLists(file, members, reading.options.list).flatMap(({ spans }) => spans);
  const [list, second] = members.filter((member) => !isPaging(member));
  if (list === undefined || second !== undefined || !LIST_NAMES.test(fold(list.key ?? "")))
    return cip25Assets(file, members);
  if (bytes[list.start] !== OPEN_LIST) return pageAt(file, list, reading);
  const spans = membersOf(file, list.start).members;
  if (!spans.every(({ start }) => bytes[start] === OPEN_OBJECT)) return undefined;
  // Pages may come in any order, and only the last leads nowhere.
  reading.hasNextPage = reading.hasNextPage !== false && hasNextPage(file, members);
  return spans;
}

// The first decides, so that an ordinary list is not scanned twice.
function pagesIn(file: JsonFile, spans: Span[], reading: Reading): Span[] | undefined {
  if (spans[0] === undefined || !pageAt(file, spans[0], reading)?.length) return undefined;
  return spans.flatMap((span) => pageAt(file, span, reading) ?? span);
}

function chosenLists(file: JsonFile, members: Span[], { options, notes }: Reading): List[] {
  if (options.list !== undefined) return namedLists(file, members, options.list);
  const keys = members.map(({ key = "" }) => key);
  if (keys.includes("attributes")) return [];
  const all = listsIn(file, members, "", 1);
  const hasId = keys.some(isIdName);
  const usual = all.find(({ path }) => (hasId ? /^(tokens|nfts)$/ : LIST_NAMES).test(fold(path)));
  // An object that may be a token itself keeps its lists, unless their members are more plainly tokens.
  const own = likeness(keys) + (/^\d+(\.json)?$/i.test(file.name) ? 2 : 0);
  const likely = all.filter((list) => {
    const theirs = likeness(keysAt(file, list.spans[0]));
    return list === usual || (list.spans.length > 0 && (own + Number(usual !== undefined) === 0 || theirs > own));
  });
  const flags = (lists: List[]): string => listed(lists.map(({ path }) => `--list ${quote(path)}`));
  const together = `--list ${JSON.stringify(likely.map(({ path }) => path).join(","))}`;
  if (usual !== undefined) {
    const others = likely.filter((list) => list !== usual).map(({ path }) => quote(path));
    if (others.length > 0)
      notes.doubt(`Read the tokens in ${quote(usual.path)}, and not ${listed(others)}. To read all, add ${together}.`);
    return [usual];
  }
  const tokens = likely.filter(({ spans }) => likeness(keysAt(file, spans[0])) > 1);
  const chosen = tokens.length > 0 ? tokens : likely;
  if (chosen.length > 1) {
    throw new TraitkitError(
      `${file.name} has several lists that may hold the tokens. Choose with ${flags(chosen)}, or read all with ${together}.`,
    );
  }
  if (chosen[0] !== undefined) notes.add(`Read the tokens in ${quote(chosen[0].path)} (see --list).`);
  return chosen;
}

function listsIn(file: JsonFile, members: Span[], prefix: string, depth: number): List[] {
  const { bytes } = file;
  const nested = members.filter((member) => isNested(bytes, member) && !holdsTraits(member.key ?? ""));
  return nested.flatMap(({ key = "", start }): List[] => {
    const [path, spans] = [prefix + key, membersOf(file, start).members];
    const areObjects = spans.every((span) => bytes[span.start] === OPEN_OBJECT);
    const isUsual = LIST_NAMES.test(fold(key));
    if (bytes[start] === OPEN_LIST) return areObjects ? [{ path, spans }] : [];
    if (spans.length > 0 && isKeyed(bytes, spans)) return [{ path, spans }];
    if (depth >= MAX_DEPTH || (!isUsual && nested.length > 1)) return [];
    const keys = spans.map((span) => span.key ?? "");
    const isByName = spans.length > 1 && areObjects && likeness(keys) === 0 && likeness(keysAt(file, spans[0])) > 0;
    if (isByName) return [{ path, spans }];
    const inner = listsIn(file, spans, `${path}.`, depth + 1);
    return inner.filter((list) => likeness(keys) === 0 || likeness(keysAt(file, list.spans[0])) > likeness(keys));
  });
}

function namedLists(file: JsonFile, members: Span[], flag: string): List[] {
  return flag.split(",").map((written) => {
    const path = written.trim();
    let spans = members;
    for (const key of members.some((member) => member.key === path) ? [path] : path.split(".")) {
      const member = spans.find((span) => span.key === key && isNested(file.bytes, span));
      if (member === undefined) {
        const known = listed(spans.map((span) => quote(span.key ?? "")));
        throw new TraitkitError(`--list names ${quote(key)}, which is no list in ${file.name}. It has ${known}.`);
      }
      spans = membersOf(file, member.start).members;
    }
    return { path, spans };
  });
}

/** How much an object with these keys looks like a token. */
function likeness(keys: readonly string[]): number {
  const has = (test: (key: string) => boolean): number => Number(keys.some(test));
  return (
    has((key) => isIdName(key) || key === "identifier") +
    has((key) => fold(key) === "name") +
    has((key) => /^image/i.test(key)) * 2 +
    has((key) => holdsTraits(key) || key === "metadata") * 3
  );
}

function keysAt(file: JsonFile, span: Span | undefined): string[] {
  if (span === undefined || file.bytes[span.start] !== OPEN_OBJECT) return [];
  return membersOf(file, span.start).members.map(({ key = "" }) => key);
}

function isPaging({ key = "" }: Span): boolean {
  return PAGING.test(fold(key));
}

function hasNextPage(file: JsonFile, members: Span[]): boolean {
  return members.some((member) => NEXT_PAGE.test(fold(member.key ?? "")) && Boolean(parseSpan(file, member)));
}

function isKeyed(bytes: Buffer, members: Span[]): boolean {
  return members.every((member) => isNested(bytes, member) && idIn(member.key ?? "") !== undefined);
}

function isNested(bytes: Buffer, { start }: Span): boolean {
  return bytes[start] === OPEN_OBJECT || bytes[start] === OPEN_LIST;
}

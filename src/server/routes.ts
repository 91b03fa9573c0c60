import { Hono, type Context } from "hono";
import { streamSSE } from "hono/streaming";
import { isDrawnFromLayers } from "../collection/art-layers.js";
import { parseUint } from "../collection/token.js";
import { messageOf, TraitkitError } from "../common/errors.js";
import { stringifyJson } from "../common/json.js";
import type { Reporter } from "../common/reporter.js";
import { quote } from "../common/text.js";
import { flatToken } from "../export/imx.js";
import type { Change } from "./api-schemas.js";
import { placeholderFor, type Art, type ArtFinder } from "./art.js";
import { TokenJsonCache, textOf } from "./token-json-cache.js";
import { detailsReader } from "./token-details.js";
import { listingOf, summaryOf } from "./token-list.js";
import type { Entry, Mirror } from "./chain-mirror.js";
import { HOME_PAGE, MINT_PAGE } from "./gallery-files.js";
import type { LayerPictures } from "./layer-pictures.js";
import type { MintSite } from "./mint-site.js";
import { OPENAPI } from "./openapi.js";
import { CACHING, COMMON_HEADERS, failure, Refusal, replyOf, send, sendJson, type Reply } from "./http-replies.js";
import { Search } from "./token-search.js";
import type { Sync } from "./chain-sync.js";

export interface AppParts {
  mirror: Mirror;
  sync: Sync;
  art: ArtFinder;
  pictures: LayerPictures;
  mint: MintSite;
  galleryFiles: Map<string, Reply>;
  reporter: Reporter;
}

/** An SVG that is opened by itself, and not through `<img>`, still runs no script and loads nothing. */
const ART_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; sandbox";
/** An event about more tokens than this names none. */
const MOST_IDS = 500;
const HEARTBEAT_MS = 2000;

/** The routes of the API and the gallery. */
export function createApp({ mirror, sync, art, pictures, mint, galleryFiles, reporter }: AppParts): Hono {
  const isNodeUp = (): boolean => sync.isNodeUp;
  const jsonCache = new TokenJsonCache(mirror, isNodeUp);
  const search = new Search(mirror, jsonCache);
  const detailsOf = detailsReader(mirror, search, jsonCache, isNodeUp);
  const entryIn = (c: Context): Entry => findEntry(mirror, c.req.param("id") ?? "");
  const galleryFile = (c: Context, name: string): Response => {
    const reply = galleryFiles.get(name);
    return reply === undefined ? noRoute(c) : send(c, reply);
  };
  const app = new Hono({ strict: false });

  app.get("/tokens/:id", (c): Response | Promise<Response> => {
    const entry = entryIn(c);
    const body = jsonCache.atHand(entry);
    return body === undefined ? jsonCache.of(entry).then((read) => send(c, read)) : send(c, body);
  });
  app.get("/tokens/:id/details", async (c) => sendJson(c, await detailsOf(entryIn(c))));
  app.get("/tokens", async (c) =>
    sendJson(c, await listingOf(new URL(c.req.url).searchParams, mirror, search, jsonCache)),
  );
  app.get("/imx/:id", async (c) => {
    const entry = entryIn(c);
    const body = await jsonCache.of(entry);
    const flat = replyOf(stringifyJson(flatToken(entry.view.head, entry.token, textOf(body))), "brief");
    return send(c, { ...flat, headers: { ...body.headers, etag: flat.headers.etag } });
  });
  app.get("/contract", (c) => send(c, replyOf(mirror.view.contractJson, "brief")));
  app.get("/traits", (c) => send(c, replyOf(mirror.view.documentJson, "brief")));
  app.get("/collection", async (c) => sendJson(c, await summaryOf(mirror)));
  app.get("/healthz", (c) => sendJson(c, sync.health(), "never"));
  app.get("/openapi.json", (c) => sendJson(c, OPENAPI));
  app.get("/events", (c) => streamChanges(c, mirror, sync));

  app.get("/art/:id", async (c) => {
    const isPlain = c.req.query("placeholder") !== undefined;
    const isLogo = c.req.param("id") === "collection";
    const logo = isLogo && !isPlain ? await art.ofCollection(mirror.view.head.config.image) : undefined;
    if (logo !== undefined) return sendArt(c, logo, "revalidate");
    const entry = isLogo ? mirror.entries[0] : entryIn(c);
    if (entry === undefined) throw new Refusal(404, "The collection has no picture and no tokens.");
    const body = isPlain ? undefined : await jsonCache.of(entry);
    const text = body && textOf(body);
    // The link of served art names the public address, which may not lead here yet. On-chain art is in the JSON.
    if (text && isDrawnFromLayers(entry.view.head.config, entry.token) && !text.image?.startsWith("data:")) {
      const drawn = await pictures.of(entry, "revalidate");
      if (drawn !== undefined) return send(c, drawn);
    }
    const found = text && (await art.ofToken(entry, text));
    const isNamed = found !== undefined && c.req.query("v") === body?.digest;
    return sendArt(c, found ?? placeholderFor(entry), isNamed ? "art" : "revalidate");
  });
  app.get("/images/:name", async (c) => {
    const digits = /^(.*)\.png$/s.exec(c.req.param("name"))?.[1];
    return digits === undefined ? noRoute(c) : send(c, await pictures.atLink(parseUint(digits), c.req.query("v")));
  });
  app.get("/", (c) => galleryFile(c, HOME_PAGE));
  app.get("/gallery/:name", (c) => galleryFile(c, c.req.param("name")));
  app.get("/mint", (c) => {
    mint.requireSale();
    // The page's links are relative.
    return new URL(c.req.url).pathname.endsWith("/") ? c.redirect("../mint") : galleryFile(c, MINT_PAGE);
  });
  app.get("/mint/:name", async (c) => {
    const name = c.req.param("name");
    const file = galleryFiles.has(name) ? undefined : await mint.find(name);
    if (file === undefined) return galleryFile(c, name);
    if ("json" in file) return send(c, replyOf(file.json, "revalidate"));
    const cover = await art.ofCollection(file.link);
    return cover === undefined ? noRoute(c) : sendArt(c, cover, "revalidate");
  });

  app.notFound(noRoute);
  app.onError((error) => {
    if (error instanceof TraitkitError) return failure(error instanceof Refusal ? error.status : 400, error.message);
    reporter.note(`A request failed: ${messageOf(error)}`);
    return failure(500, "The server failed. Its log says why.");
  });
  return app;
}

/** Reads `7`, `7.json`, or 64 hex digits as ERC-1155 writes an id. */
function findEntry(mirror: Mirror, name: string): Entry {
  const digits = name.endsWith(".json") ? name.slice(0, -".json".length) : name;
  const isHex = digits.length === 64 && /^[0-9a-f]+$/i.test(digits);
  const isDecimal = /^(0|[1-9]\d*)$/.test(digits);
  if (!isHex && !isDecimal) {
    throw new TraitkitError(
      `${quote(name)} is not a token id. Give it in decimal with no leading zero, or as 64 hex digits.`,
    );
  }
  const id = isHex ? BigInt(`0x${digits}`) : parseUint(digits);
  // Some ids take 64 digits in decimal too. That reading counts only where the other names no token.
  const entry = mirror.get(id) ?? (isHex && isDecimal ? mirror.get(BigInt(digits)) : undefined);
  if (entry === undefined) throw new Refusal(404, `Token ${id} does not exist.`);
  return entry;
}

function sendArt(c: Context, art: Art, caching: keyof typeof CACHING): Response {
  if ("bytes" in art) {
    return send(c, replyOf(art.bytes, caching, { "content-type": art.type, "content-security-policy": ART_POLICY }));
  }
  const headers = { ...COMMON_HEADERS, "cache-control": CACHING[caching], "referrer-policy": "no-referrer" };
  return new Response(null, { status: 302, headers: { ...headers, location: art.url } });
}

function streamChanges(c: Context, mirror: Mirror, sync: Sync): Response {
  // Hono answers HEAD by running the route and dropping the body, which would leave a listener behind.
  if (c.req.method === "HEAD") return new Response(null, { headers: { "content-type": "text/event-stream" } });
  // Without the second, nginx holds events back.
  for (const [name, value] of Object.entries({ ...COMMON_HEADERS, "x-accel-buffering": "no" })) c.header(name, value);
  return streamSSE(c, async (stream) => {
    // What has changed is merged while a slow client reads, so that nothing queues up for it.
    let changed: Set<bigint> | "all" | undefined;
    let wake = (): void => undefined;
    const onChange = (ids?: bigint[]): void => {
      const all = ids === undefined || changed === "all" ? undefined : [...(changed ?? []), ...ids];
      changed = all === undefined || all.length > MOST_IDS ? "all" : new Set(all);
      wake();
    };
    mirror.on("change", onChange);
    const heartbeat = setInterval(() => wake(), HEARTBEAT_MS);
    stream.onAbort(() => wake());
    while (!stream.aborted) {
      const woken = new Promise<void>((resolve) => (wake = resolve));
      const ids = changed;
      changed = undefined;
      const change: Change = { block: mirror.block, ids: ids instanceof Set ? [...ids].map(String) : null };
      const [event, data] = ids === undefined ? ["health", sync.health()] : ["change", change];
      await stream.writeSSE({ event, data: JSON.stringify(data) });
      await woken;
    }
    clearInterval(heartbeat);
    mirror.off("change", onChange);
  });
}

function noRoute({ req }: Context): Response {
  if (req.method === "OPTIONS") {
    const allowed = { "access-control-allow-headers": "*", "access-control-max-age": "86400" };
    const headers = { ...COMMON_HEADERS, ...allowed, "access-control-allow-methods": "GET, HEAD" };
    return new Response(null, { status: 204, headers });
  }
  if (req.method !== "GET" && req.method !== "HEAD") return failure(405, "This server is read-only.");
  return failure(404, `There is nothing at ${quote(req.path)}. /openapi.json lists the routes.`);
}

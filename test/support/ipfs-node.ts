import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { CarReader } from "@ipld/car/reader";
import { exporter } from "ipfs-unixfs-exporter";
import type { CID } from "multiformats/cid";

/** Blocks by CID, each checked against its hash as it comes in, and read through `ipfs-unixfs-exporter`. */
export class Blocks {
  readonly #blocks = new Map<string, Uint8Array>();

  static async of(...paths: string[]): Promise<Blocks> {
    const blocks = new Blocks();
    for (const path of paths) await blocks.import(readFileSync(path));
    return blocks;
  }

  async import(car: Uint8Array): Promise<string[]> {
    const reader = await CarReader.fromBytes(car);
    for await (const { cid, bytes } of reader.blocks()) {
      if (!createHash("sha256").update(bytes).digest().equals(cid.multihash.digest))
        throw new Error(`bad block ${cid}`);
      if (bytes.length > 2 << 20) throw new Error(`block ${cid} is over 2 MiB`);
      this.#blocks.set(cid.toString(), bytes);
    }
    return (await reader.getRoots()).map(String);
  }

  *get(cid: CID): Generator<Uint8Array> {
    const bytes = this.#blocks.get(cid.toString());
    if (bytes === undefined) throw new Error(`no block ${cid}`);
    yield bytes;
  }

  /** The file at an `ipfs://` link, or with this CID. */
  async read(link: string | CID): Promise<Buffer> {
    const entry = await exporter(
      typeof link === "string" ? decodeURIComponent(link.replace("ipfs://", "")) : link,
      this,
    );
    if (!("content" in entry)) throw new Error(`${link} is not a file`);
    return buffer(entry.content());
  }

  async json(link: string) {
    return JSON.parse((await this.read(link)).toString());
  }
}

type Handler = (request: IncomingMessage, response: ServerResponse) => void;

/** A loopback stand-in for Kubo: `dag/import` and the path gateway. Each handler put in `faults` takes one request. */
export async function startIpfsNode(token?: string) {
  const blocks = new Blocks();
  const pinned: string[] = [];
  const requests: string[] = [];
  const faults: Handler[] = [];

  async function serve(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const path = request.url ?? "";
    if (request.method === "GET" && path.startsWith("/ipfs/")) {
      const content = await blocks.read(path.slice("/ipfs/".length)).catch(() => undefined);
      return response.writeHead(content === undefined ? 404 : 200).end(content);
    }
    const body = await buffer(request);
    if (request.method !== "POST" || path !== "/api/v0/dag/import?pin-roots=true")
      return response.writeHead(404).end("404 page not found");
    const { authorization, "content-type": type = "" } = request.headers;
    if (authorization !== (token && `Bearer ${token}`))
      return response.writeHead(403).end(`${authorization} is denied`);
    const file = (await new Response(body, { headers: { "content-type": type } }).formData()).get("file") as File;
    const roots = await blocks.import(await file.bytes());
    pinned.push(...roots);
    return response.end(roots.map((root) => rootLine(root)).join(""));
  }

  const server = createServer((request, response) => {
    requests.push(`${request.method} ${request.url}`);
    const fault = faults.shift();
    if (fault !== undefined) return fault(request, response);
    serve(request, response).catch((error: Error) =>
      response.writeHead(500).end(JSON.stringify({ Message: error.message })),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, blocks, pinned, requests, faults, close: () => server.close().closeAllConnections() };
}
export type IpfsNode = Awaited<ReturnType<typeof startIpfsNode>>;

export function rootLine(root: string, pinError = ""): string {
  return `${JSON.stringify({ Root: { Cid: { "/": root }, PinErrorMsg: pinError } })}\n`;
}

/** A handler that reads the request to its end, and gives this answer. */
export function answer(status: number, body = "", headers: Record<string, string> = {}): Handler {
  return (request, response) => request.resume().on("end", () => response.writeHead(status, headers).end(body));
}

import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { Provider } from "ethers";
import type { DeploymentRecord } from "../chain/deployment-record.js";
import type { Collection } from "../collection/collection.js";
import { messageOf, TraitkitError } from "../common/errors.js";
import { silent, type Reporter } from "../common/reporter.js";
import { isLocalChain } from "../rpc/chain-id.js";
import { createApp } from "./routes.js";
import { ArtFinder } from "./art.js";
import { readGalleryFiles } from "./gallery-files.js";
import { watchFolder } from "./folder-watch.js";
import { Mirror } from "./chain-mirror.js";
import { LayerPictures } from "./layer-pictures.js";
import { MintSite } from "./mint-site.js";
import { Sync } from "./chain-sync.js";

/** A collection folder, and where it is launched. */
export interface Source {
  dir: string;
  collection: Collection;
  record: DeploymentRecord;
  provider: Provider;
  /** The chain ends with this process, so no checkpoint of it is kept. */
  temporary?: boolean;
}

export interface Address {
  host: string;
  /** Zero for any that is free. */
  port: number;
}

export interface ServeOptions extends Address {
  /** Where browsers get the `ipfs://` images that are not in the folder's CAR files. */
  gateway?: URL;
  /** How often to look for new blocks. */
  pollMs?: number;
  reporter?: Reporter;
}

export interface Serving {
  url: string;
  tokens: number;
  close(): Promise<void>;
}

/** Reads a launched collection, then serves its API and gallery and follows the chain until it is closed. */
export async function serve(source: Source, options: ServeOptions): Promise<Serving> {
  const { dir, collection, record, provider, temporary = false } = source;
  const isLocal = isLocalChain(record.chainId);
  const { reporter = silent, pollMs = isLocal ? 400 : 1000 } = options;
  const galleryFiles = await readGalleryFiles();
  const mirror = new Mirror(collection, record, provider);
  const art = new ArtFinder(dir, options.gateway);
  const pictures = new LayerPictures(dir, mirror);
  await pictures.open(collection);
  const readIfEdited = await watchFolder(dir);
  const sync = new Sync(mirror, {
    pollMs,
    dir: temporary ? undefined : dir,
    // A development chain is one node, so if it gets shorter it was reverted or restarted.
    lagMs: isLocal ? 0 : undefined,
    reporter,
    async editedFolder() {
      const edited = await readIfEdited();
      if (edited !== undefined) await Promise.all([art.reopen(), pictures.open(edited)]);
      return edited;
    },
  });
  const mint = new MintSite(mirror, dir, reporter);
  const app = createApp({ mirror, sync, art, pictures, mint, galleryFiles, reporter });
  const server = createServer(getRequestListener(app.fetch));
  async function close(): Promise<void> {
    sync.stop();
    server.closeAllConnections();
    await Promise.all([new Promise((resolve) => server.close(resolve)), art.close()]);
  }
  try {
    await sync.start();
    // A long allowlist takes a while, which the first visitor should not wait for. An error is in the log.
    if (mint.sale !== undefined) await mint.data().catch(() => undefined);
    return { url: await listen(server, options), tokens: mirror.entries.length, close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Fails as `serve` would if it could not listen there, but without reading a collection first. */
export async function requireFree(address: Address): Promise<void> {
  const server = createServer();
  await listen(server, address);
  await once(server.close(), "close");
}

async function listen(server: Server, { host, port }: Address): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "EADDRINUSE") throw new TraitkitError(`port ${port} is in use. Give another as --port, or 0 for any.`);
    throw new TraitkitError(
      `cannot listen on ${host}, port ${port} (${code ?? messageOf(error)}). Check --host and --port.`,
    );
  }
  const bound = server.address() as AddressInfo;
  const name = ["0.0.0.0", "::"].includes(bound.address) ? "localhost" : bound.address;
  return `http://${name.includes(":") ? `[${name}]` : name}:${bound.port}`;
}

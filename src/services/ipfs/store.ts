import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { CarIndexedReader } from "@ipld/car/indexed-reader";
import { CarIndexer } from "@ipld/car/indexer";
import { exporter, type ReadableStorage } from "ipfs-unixfs-exporter";
import type { CID } from "multiformats/cid";
import { sha256 } from "multiformats/hashes/sha2";
import { TraitkitError } from "../../common/errors.js";
import { isMissing } from "../../common/files.js";
import { CAR_FOLDER } from "./car.js";
import type { IpfsPath } from "./uri.js";

/** The exporter reads as far ahead as it is asked to, so a large file is asked for in parts. */
const WINDOW_BYTES = 4 << 20;

/** One CAR file. Each block that is read from it is checked against its CID. */
export class Archive {
  readonly #listings = new Map<string, Promise<Map<string, CID> | undefined>>();
  readonly #blocks: ReadableStorage;

  constructor(
    readonly path: string,
    readonly root: CID,
    readonly reader: CarIndexedReader,
  ) {
    this.#blocks = {
      async *get(cid) {
        const block = await reader.get(cid).catch(() => undefined);
        const isHashed = cid.multihash.code === sha256.code;
        if (
          block === undefined ||
          (isHashed && !createHash("sha256").update(block.bytes).digest().equals(cid.multihash.digest))
        ) {
          throw damaged(path);
        }
        yield block.bytes;
      },
    };
  }

  /** The CID of what the names lead to, if they lead anywhere. */
  async find(names: readonly string[]): Promise<CID | undefined> {
    let cid: CID | undefined = this.root;
    for (const name of names) cid = cid && (await this.#listing(cid))?.get(name);
    return cid;
  }

  /** The path of every file. */
  async *paths(cid = this.root, path = ""): AsyncIterable<string> {
    const listing = await this.#listing(cid);
    if (listing === undefined) yield path;
    else for (const [name, child] of listing) yield* this.paths(child, path === "" ? name : `${path}/${name}`);
  }

  async *read(cid: CID): AsyncIterable<Uint8Array> {
    const entry = await exporter(cid, this.#blocks);
    if (entry.type === "directory" || entry.type === "object") throw new TraitkitError("is a directory, not a file");
    const size = Number(entry.size);
    for (let offset = 0; offset < size; offset += WINDOW_BYTES) {
      yield* entry.content({ offset, length: Math.min(WINDOW_BYTES, size - offset) });
    }
  }

  // Walking to each of 10,000 files by itself would decode the same directory blocks 10,000 times.
  #listing(cid: CID): Promise<Map<string, CID> | undefined> {
    const listing = this.#listings.get(cid.toString()) ?? this.#list(cid);
    this.#listings.set(cid.toString(), listing);
    return listing;
  }

  async #list(cid: CID): Promise<Map<string, CID> | undefined> {
    const entry = await exporter(cid, this.#blocks);
    if (entry.type !== "directory") return undefined;
    const listing = new Map<string, CID>();
    for await (const child of entry.entries()) listing.set(child.name, child.cid);
    return listing;
  }
}

/** The CAR files of a collection folder, by root. Each is indexed when it is first needed. */
export class CarStore {
  readonly #folder: string;
  readonly #archives = new Map<string, Promise<Archive>>();
  #files?: Promise<Map<string, { path: string; root: CID }>>;

  constructor(dir: string) {
    this.#folder = join(dir, CAR_FOLDER);
  }

  /** The archive that has this root, in either version of its CID. */
  async archiveOf(root: CID): Promise<Archive | undefined> {
    const key = root.toV1().toString();
    const file = (await (this.#files ??= rootsIn(this.#folder))).get(key);
    if (file === undefined) return undefined;
    const archive = this.#archives.get(key) ?? openArchive(file.path, file.root);
    this.#archives.set(key, archive);
    return archive;
  }

  /** A file's content, or undefined if no archive has its root. */
  async open({ root, names }: IpfsPath): Promise<AsyncIterable<Uint8Array> | undefined> {
    const archive = await this.archiveOf(root);
    if (archive === undefined) return undefined;
    const cid = await archive.find(names);
    if (cid === undefined) throw new TraitkitError(`is not in ${archive.path}`);
    return archive.read(cid);
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.#archives.values()].map(async (archive) => (await archive).reader.close()));
  }
}

async function rootsIn(folder: string): Promise<Map<string, { path: string; root: CID }>> {
  const names = await readdir(folder).catch((error: unknown) => (isMissing(error) ? [] : Promise.reject(error)));
  const files = new Map<string, { path: string; root: CID }>();
  for (const path of names.filter((name) => name.endsWith(".car")).map((name) => join(folder, name))) {
    const stream = createReadStream(path);
    try {
      for (const root of await (await CarIndexer.fromIterable(stream)).getRoots())
        files.set(root.toV1().toString(), { path, root });
    } catch {
      throw damaged(path);
    } finally {
      stream.destroy();
    }
  }
  return files;
}

async function openArchive(path: string, root: CID): Promise<Archive> {
  const reader = await CarIndexedReader.fromFile(path).catch(() => Promise.reject(damaged(path)));
  // The reader opens its file on the first read, and would open it twice for two first reads at once.
  await reader.get(root).catch(() => undefined);
  return new Archive(path, root, reader);
}

/** A CAR file is cut short, or a block of it does not match its CID. */
export class DamagedCarError extends TraitkitError {}

function damaged(path: string): TraitkitError {
  return new DamagedCarError(`${path} is damaged. Delete it, and run "nft publish" again with the original images.`);
}

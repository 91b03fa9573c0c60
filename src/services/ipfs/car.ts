import { mkdir, open, rename, rm, type FileHandle } from "node:fs/promises";
import { join } from "node:path";
import { createWriter, headerLength } from "@ipld/car/buffer-writer";
import { importer, type ImporterOptions, type WritableStorage } from "ipfs-unixfs-importer";
import { varint } from "multiformats";
import { CID } from "multiformats/cid";
import { UNIXFS_SETTINGS } from "../../collection/cid.js";
import { TraitkitError } from "../../common/errors.js";

export { CAR_FOLDER } from "../../collection/uploads.js";

/** The largest block that IPFS nodes exchange. */
const MAX_BLOCK_BYTES = 2 << 20;
const FLUSH_AT = 1 << 20;
/** Holds the root's place in a header until the root is known: every root of our profile is as long. */
const STAND_IN_ROOT = CID.parse("bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354");

export interface PackedFile {
  /** Within the directory, with forward slashes. */
  path: string;
  content: Uint8Array | AsyncIterable<Uint8Array>;
  /** Called with the file's CID once it is packed. */
  packed?(cid: CID): void | Promise<void>;
}

/** One file's bytes, or a directory's files. */
export type Content = Uint8Array | Iterable<PackedFile>;

export interface Car {
  root: string;
  path: string;
  bytes: number;
}

/** Hands the blocks of `content` to `store`, one at a time and always in the same order, and gives the root. */
export async function buildDag(content: Content, store: WritableStorage, settings = UNIXFS_SETTINGS): Promise<CID> {
  const isFile = content instanceof Uint8Array;
  const waiting = new Map<string | undefined, PackedFile["packed"]>();
  function* candidates(files: Iterable<PackedFile>): Iterable<Pick<PackedFile, "path" | "content">> {
    for (const { path, content, packed } of files) {
      if (packed !== undefined) waiting.set(path, packed);
      yield { path, content };
    }
  }

  // The importer's defaults would hold up to 500 chunks in memory at once.
  const options: ImporterOptions = {
    ...settings,
    wrapWithDirectory: !isFile,
    fileImportConcurrency: 1,
    blockWriteConcurrency: 1,
  };
  let root = STAND_IN_ROOT;
  for await (const { path, cid } of importer(isFile ? [{ content }] : candidates(content), store, options)) {
    await waiting.get(path)?.(cid);
    waiting.delete(path);
    root = cid;
  }
  return root;
}

/**
 * Packs `content` as `<folder>/<label>-<root>.car`. The file has that name only once it is whole, and never replaces
 * other content, which a launched contract may still point at.
 */
export async function writeCar(folder: string, label: string, content: Content): Promise<Car> {
  await mkdir(folder, { recursive: true });
  const draft = join(folder, `.${label}.${process.pid}.tmp`);
  const file = await open(draft, "w");
  try {
    const { root, bytes } = await fill(file, content).finally(() => file.close());
    const path = join(folder, `${label}-${root}.car`);
    await rename(draft, path);
    return { root: root.toString(), path, bytes };
  } finally {
    await rm(draft, { force: true });
  }
}

// @ipld/car's own stream writer waits for ever when the disk refuses a write, so the sections are framed here.
async function fill(file: FileHandle, content: Content): Promise<{ root: CID; bytes: number }> {
  const written = new Set<string>();
  let pending = [headerOf(STAND_IN_ROOT)];
  let [pendingBytes, bytes] = [0, 0];
  const flush = async (): Promise<void> => {
    const piece = Buffer.concat(pending);
    [pending, pendingBytes, bytes] = [[], 0, bytes + piece.length];
    await file.writeFile(piece);
  };

  const root = await buildDag(content, {
    async put(cid, block) {
      const data = block as Uint8Array;
      const key = Buffer.from(cid.bytes).toString("latin1");
      if (data.length > MAX_BLOCK_BYTES)
        throw new TraitkitError("a folder has too many subfolders for IPFS. Use fewer.");
      if (written.has(key)) return cid;
      written.add(key);
      const length = cid.bytes.length + data.length;
      pending.push(varint.encodeTo(length, new Uint8Array(varint.encodingLength(length))), cid.bytes, data);
      if ((pendingBytes += length) >= FLUSH_AT) await flush();
      return cid;
    },
  });
  await flush();
  await file.write(headerOf(root), 0, undefined, 0);
  await file.sync();
  return { root, bytes };
}

function headerOf(root: CID): Uint8Array {
  const roots = [root];
  return createWriter(new ArrayBuffer(headerLength({ roots })), { roots }).close();
}

import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { basename, join } from "node:path";
import type { Collection } from "../../collection/collection.js";
import { readFolder, writeFolder } from "../../collection/folder.js";
import { metadataRenderer } from "../../collection/metadata.js";
import { formatToken } from "../../collection/token.js";
import { recordRoots } from "../../collection/uploads.js";
import { warningsOf } from "../../collection/warnings.js";
import { TraitkitError } from "../../common/errors.js";
import { stringifyJson } from "../../common/json.js";
import { silent, type Reporter } from "../../common/reporter.js";
import { counted, listed, quote } from "../../common/text.js";
import { namingOf } from "../../export/names.js";
import { CAR_FOLDER, writeCar, type Car, type PackedFile } from "./car.js";
import { packImages } from "./images.js";
import { importUrlOf, uploadCar, type Endpoint } from "./kubo.js";
import { drawForPacking } from "./layer-pictures.js";

export interface PublishOptions {
  /** A folder in which local links are looked up before the collection folder. */
  images?: string;
  /** Without one, nothing is uploaded. */
  endpoint?: Endpoint;
  /** The user has uploaded the CAR files of an earlier run by other means. */
  uploaded?: boolean;
  reporter?: Reporter;
}

export interface PublishResult {
  /** Absent where the collection has no local image. */
  images?: Car & { files: number };
  metadata: Car & { files: number };
  /** The trait document, as a launch refers to one that is too large for a data URI. */
  traits: Car;
  /** The new `metadata.uri`. */
  uri: string;
  uploaded: boolean;
}

/**
 * Packs a collection folder's images, token JSON and trait document as CAR files in `<dir>/ipfs`, puts their `ipfs://`
 * links in the folder, and uploads them if there is an endpoint. The same content gives the same roots every time.
 *
 * @example const { uri } = await publishFolder("collections/heroes", { endpoint: { url: "http://127.0.0.1:5001" } });
 */
export async function publishFolder(dir: string, options: PublishOptions = {}): Promise<PublishResult> {
  const { endpoint, reporter = silent } = options;
  if (endpoint !== undefined) importUrlOf(endpoint);
  const collection = await readFolder(dir);
  const { config, document, tokens } = collection;
  const before = { uri: config.metadata.uri, content: contentOf(collection) };

  // Whatever can be refused is refused before the first file is written.
  const naming = namingOf(collection, "{id}.json", (message) => reporter.note(message));
  const names = tokens.map(naming.nameOf);
  const earlier = await readdir(join(dir, CAR_FOLDER)).catch((): string[] => []);
  const afterPacking = await drawForPacking(dir, collection, reporter);
  const images = await packImages(dir, collection, options.images, reporter);

  const folder = join(dir, CAR_FOLDER);
  const metadata = {
    ...(await writeCar(folder, "metadata", metadataFiles(collection, names, reporter))),
    files: tokens.length,
  };
  afterPacking();
  const traits = await writeCar(folder, "traits", Buffer.from(stringifyJson(document.json)));
  const uri = `ipfs://${metadata.root}/${naming.segment}`;
  config.metadata.uri = uri;

  const cars = [images, metadata, traits].filter((car) => car !== undefined);
  await recordRoots(
    dir,
    cars.map(({ root }) => root),
    false,
  );

  if (contentOf(collection) !== before.content) {
    await writeFolder(dir, collection);
    if (before.uri?.startsWith("ipfs://") === false) reporter.note(`metadata.uri was ${quote(before.uri)}.`);
    if (existsSync(join(dir, "deployments")))
      reporter.note("Only the folder has the new links: no contract was changed.");
  }
  await noteLeftovers(folder, cars, reporter);
  for (const { code, message } of warningsOf(collection))
    if (code !== "local-link") reporter.note(`Warning: ${message}`);

  if (endpoint !== undefined) await uploadAll(cars, endpoint, reporter);
  // Nobody can have uploaded a file that this run was the first to write.
  const done = cars.filter(
    ({ path }) => endpoint !== undefined || (options.uploaded === true && earlier.includes(basename(path))),
  );
  await recordRoots(
    dir,
    done.map(({ root }) => root),
    true,
  );
  const fresh = cars.filter((car) => !done.includes(car)).map(({ path }) => basename(path));
  if (options.uploaded === true && fresh.length > 0)
    reporter.note(`These are new, so --uploaded does not cover them: ${listed(fresh)}.`);
  return { images, metadata, traits, uri, uploaded: fresh.length === 0 };
}

/** Tells whether a run changed anything, so that one which did not leaves the user's files as they are. */
function contentOf({ config, tokens }: Collection): string {
  const hash = createHash("sha256").update(stringifyJson(config));
  for (const token of tokens) hash.update(formatToken(token));
  return hash.digest("hex");
}

// This is the JSON that the contract would render, so a token's extra fields stay private.
function* metadataFiles(collection: Collection, names: string[], reporter: Reporter): Iterable<PackedFile> {
  const render = metadataRenderer(collection);
  for (const [index, token] of collection.tokens.entries()) {
    yield { path: names[index] as string, content: Buffer.from(stringifyJson(render(token))) };
    reporter.progress("Packing metadata", index + 1, names.length);
  }
}

async function noteLeftovers(folder: string, cars: Car[], reporter: Reporter): Promise<void> {
  const current = cars.map(({ path }) => basename(path));
  const older = (await readdir(folder)).filter((name) => name.endsWith(".car") && !current.includes(name));
  if (older.length === 0) return;
  reporter.note(
    `${folder} keeps ${counted(older.length, "older CAR file")}, to delete once no contract points there: ${listed(older, 3)}.`,
  );
}

async function uploadAll(cars: Car[], endpoint: Endpoint, reporter: Reporter): Promise<void> {
  try {
    for (const car of cars) await uploadCar(car, endpoint, reporter);
  } catch (error) {
    if (!(error instanceof TraitkitError)) throw error;
    throw new TraitkitError(
      `${error.message} The CAR files and the folder's links are written: run the command again to upload.`,
      { cause: error },
    );
  }
}

import { mkdir, writeFile } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { Painter } from "../../../art/painter.js";
import { isDrawnFromLayers } from "../../../collection/art-layers.js";
import type { Collection } from "../../../collection/collection.js";
import type { Token } from "../../../collection/token.js";
import { TraitkitError } from "../../../common/errors.js";
import { isJsonObject, type Json } from "../../../common/json.js";
import { quote } from "../../../common/text.js";
import { mediaTypeOf } from "../../../export/media.js";
import { ArtFinder, type Art } from "../../../server/art.js";

interface Shown {
  dir: string;
  collection: Collection;
  /** With the chain's values. Absent before a reveal. */
  token?: Token;
  json: Json;
}

/** Writes a token's picture: as a PNG from the layers, or as its JSON holds or links it. Nothing is fetched. */
export async function writePicture(file: string, shown: Shown): Promise<void> {
  const wanted = mediaTypeOf(extname(file));
  const art = await pictureOf(shown, wanted);
  if (art === undefined) throw new TraitkitError("the token has no picture, in its JSON or in the folder.");
  if ("url" in art) throw new TraitkitError(`the picture is at ${quote(art.url)}, which was not fetched.`);
  if (art.type !== wanted) {
    throw new TraitkitError(`the picture is ${art.type}. Give --image a file with the extension of that format.`);
  }
  await mkdir(dirname(file), { recursive: true });
  await writeFile(file, art.bytes);
}

async function pictureOf({ dir, collection, token, json }: Shown, wanted?: string): Promise<Art | undefined> {
  const { image, image_data } = isJsonObject(json) ? json : ({} as Record<string, Json>);
  const wantsChains = wanted !== "image/png" && typeof image === "string" && image.startsWith("data:");
  if (token !== undefined && isDrawnFromLayers(collection.config, token) && !wantsChains) {
    return { type: "image/png", bytes: await (await Painter.open(dir, collection)).png(token) };
  }
  const finder = new ArtFinder(dir);
  const linked = await finder.ofCollection(typeof image === "string" ? image : undefined).finally(() => finder.close());
  return linked ?? (typeof image_data === "string" ? { type: "image/svg+xml", bytes: image_data } : undefined);
}

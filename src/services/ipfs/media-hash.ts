import { createHash } from "node:crypto";
import * as raw from "multiformats/codecs/raw";
import { sha256 } from "multiformats/hashes/sha2";
import { TraitkitError } from "../../common/errors.js";
import { DamagedCarError, type CarStore } from "./store.js";
import { dataOf, parseIpfsUri, schemeOf } from "./uri.js";

/** The SHA-256 of what a link points at, where the link itself or the folder's CAR files tell. It contacts no host. */
export async function mediaHash(link: string, store: CarStore): Promise<Uint8Array | undefined> {
  try {
    if (schemeOf(link) === "data")
      return createHash("sha256")
        .update(await dataOf(link))
        .digest();
    if (schemeOf(link) !== "ipfs") return undefined;
    const { root, names } = parseIpfsUri(link);
    if (names.length === 0 && root.code === raw.code && root.multihash.code === sha256.code)
      return root.multihash.digest;

    const content = await store.open({ root, names });
    if (content === undefined) return undefined;
    const hash = createHash("sha256");
    for await (const chunk of content) hash.update(chunk);
    return hash.digest();
  } catch (error) {
    if (error instanceof TraitkitError && !(error instanceof DamagedCarError)) return undefined;
    throw error;
  }
}

// A painting as contracts/art/LayerPainter.sol reads it from a manifest.
import { concat, dataSlice, getBytes, keccak256, ZeroHash } from "ethers";
import { LayerPainter__factory } from "../../bindings/factories/art/LayerPainter__factory.js";
import type { CollectionHead } from "../../collection/collection.js";
import { openingTagOf, picturesOf, type Painting, type Picture } from "../../collection/painting.js";
import { TraitkitError } from "../../common/errors.js";
import { sharedAddress } from "../../rpc/deployer.js";
import type { Trait } from "../../traits/trait.js";
import type { Entry } from "./code-store.js";
import { packText, uint } from "./packing.js";
import type { Root } from "./text-tree.js";

const PICTURE_KEY_BYTES = 4;

/** The bytes that share a chunk, on average. More would save a little, and have a new picture store more again. */
const SHELF_BYTES = 1024n;

/** Where the painter is on a chain that has the deterministic deployer. */
export function sharedPainter(): string {
  return sharedAddress(LayerPainter__factory.bytecode);
}

/** The collection's on-chain art, if it has any. It must not be launched or compared without. */
export function requirePainting({ config, painting }: CollectionHead): Painting | undefined {
  if (config.art?.mode !== "onchain" || painting !== undefined) return painting;
  throw new TraitkitError("the collection's layers have not been read. Read its folder with readFolder.");
}

/** Adds a table of the pictures and one for each layer, and gives what the `image` field holds in place of a template. */
export function packArt(painting: Painting, painter: string, attributes: readonly Trait[], root: Root): Buffer {
  const keys = pictureKeys(painting);
  // Where a chunk ends depends on its last picture alone, so a new picture changes one chunk and moves no other.
  const pictures = root.addTable(
    [...keys].map(([{ packed }, key]) => [key, packed]),
    ([key, packed]) => key % SHELF_BYTES < packed.length,
  );
  const layers = painting.layers.flatMap(({ traits, choices }) => {
    const entries = [...choices.values()].map(({ labels, picture }): Entry => [
      choiceKey(labels),
      uint(keys.get(picture) as bigint, PICTURE_KEY_BYTES),
    ]);
    const indexes = traits.map(({ key }) => attributes.findIndex((attribute) => attribute.key === key));
    return [root.addTable(entries), traits.length, ...indexes];
  });
  const numbers = [painting.layers.length, ...layers].map((number) => uint(number, 2));
  return packText(Buffer.concat([getBytes(painter), uint(pictures, 2), packText(openingTagOf(painting)), ...numbers]));
}

/** A picture's key follows from its content, so that it stays when others come and go. */
function pictureKeys(painting: Painting): Map<Picture, bigint> {
  const taken = new Set<bigint>();
  const keyOf = (data: Uint8Array | string): bigint => {
    const key = BigInt(dataSlice(keccak256(data), 0, PICTURE_KEY_BYTES));
    if (taken.has(key)) return keyOf(keccak256(data));
    taken.add(key);
    return key;
  };
  return new Map(picturesOf(painting).map((picture) => [picture, keyOf(picture.packed)]));
}

function choiceKey(labels: readonly string[]): bigint {
  return BigInt(labels.reduce((hash, label) => keccak256(concat([hash, Buffer.from(label)])), ZeroHash)) >> 192n;
}

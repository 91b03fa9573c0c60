import { metadataRenderer } from "../collection/metadata.js";
import { stringifyJson } from "../common/json.js";
import { jsonFile, type ExportFile, type Format } from "./format.js";
import { withExtra } from "./losses.js";

/** The standard's fields that a token has only among its extra fields, having been imported with them. */
const CARRIED = ["issued_at", "expires_at", "starts_at", "updated_at", "reference", "reference_hash"];

/** NEAR's NEP-177 token and contract metadata. It has no attributes, so they are JSON text in `extra`. */
export const nep177: Format = (collection, { losses, mediaHash }) => {
  const render = metadataRenderer(collection);

  async function* files(): AsyncIterable<ExportFile> {
    for (const token of collection.tokens) {
      const { name, description, image, ...rest } = render(token);
      const { media_hash: givenHash, ...extra } = token.extra ?? {};
      const hash = image === undefined ? undefined : await mediaHash?.(image);
      const media_hash = hash === undefined ? (givenHash ?? null) : Buffer.from(hash).toString("base64");
      if (image !== undefined && media_hash === null) {
        losses.add("the media_hash that NEP-177 requires, for an image that nft publish has not packed", token);
      }
      if (token.owner !== undefined) losses.add("the owner", token);

      const others = Object.fromEntries(Object.entries(extra).filter(([field]) => !CARRIED.includes(field)));
      yield jsonFile(`${token.id}.json`, {
        title: name ?? null,
        description: description ?? null,
        media: image ?? null,
        media_hash,
        copies: token.amount ?? 1n,
        extra: stringifyJson(withExtra({ ...rest, interop: undefined }, { ...token, extra: others }, losses)),
        ...Object.fromEntries(CARRIED.map((field) => [field, extra[field] ?? null])),
      });
    }
    const { name, symbol, image } = collection.config;
    const unset = { base_uri: null, reference: null, reference_hash: null };
    yield jsonFile("contract.json", { spec: "nft-1.0.0", name, symbol, icon: image ?? null, ...unset });
    losses.addContractFields(collection, ["name", "symbol", "image"]);
    losses.addTraitRules(collection);
  }
  return { files: files() };
};

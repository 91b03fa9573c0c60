import { metadataRenderer } from "../collection/metadata.js";
import type { Token } from "../collection/token.js";
import { jsonFile, type ExportFile, type Format } from "./format.js";
import { withExtra } from "./losses.js";
import { mediaTypeOf } from "./media.js";

const TYPE = "Basic NFT";

/** TIP-4.2 "Basic NFT" JSON. The standard allows more fields, so the traits are there as `attributes`. */
export const tip4: Format = (collection, { losses }) => {
  const render = metadataRenderer(collection);

  function fileOf(source: string | undefined, token?: Token): { source: string; mimetype: string } {
    if (source === undefined) return { source: "", mimetype: "" };
    const mimetype = mediaTypeOf(source);
    if (mimetype === undefined) losses.add("the media type of a link with no known extension", token);
    return { source, mimetype: mimetype ?? "application/octet-stream" };
  }

  // Every one of these fields is required, so one that has no value is empty.
  function basicFields(text: Record<string, string | undefined>, token?: Token): object {
    const { name = "", description = "", image, animation_url, external_url = "", ...others } = text;
    const files = [image, animation_url].filter((link) => link !== undefined).map((link) => fileOf(link, token));
    return { type: TYPE, name, description, preview: fileOf(image, token), files, external_url, ...others };
  }

  function* files(): Iterable<ExportFile> {
    for (const token of collection.tokens) {
      const { attributes, ...text } = render(token);
      const json = { ...basicFields({ ...text, interop: undefined }, token), attributes };
      losses.addHoldings(token);
      yield jsonFile(`${token.id}.json`, withExtra(json, token, losses));
    }
    const { name, symbol, description, image, external_link } = collection.config;
    yield jsonFile("contract.json", basicFields({ name, symbol, description, image, external_url: external_link }));
    losses.addContractFields(collection, ["name", "symbol", "description", "image", "external_link"]);
    losses.addTraitRules(collection);
  }
  return { files: files() };
};

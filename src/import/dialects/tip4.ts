import { isJsonObject, type JsonObject } from "../../common/json.js";
import { keepExtra, type Entry } from "../entry.js";

/** TIP-4.2 "Basic NFT" JSON under the usual names. Other JSON comes back as it is. */
export function fromTip4(json: JsonObject, entry: Pick<Entry, "extra">): JsonObject {
  if (json.type !== "Basic NFT") return json;
  const fields = { ...json };
  delete fields.type;
  delete fields.preview;
  delete fields.files;

  const files = (Array.isArray(json.files) ? json.files : []).filter(isJsonObject);
  const isImage = (file: JsonObject): boolean => String(file.mimetype).startsWith("image/");
  const preview = isJsonObject(json.preview) ? json.preview.source : undefined;
  const image = fields.image ?? (preview || files.find(isImage)?.source) ?? null;
  const picture = files.find(({ source }) => source === image);
  const animation = fields.animation_url ?? files.find((file) => file !== picture && !isImage(file))?.source ?? null;
  if (files.some(({ source }) => source !== image && source !== animation)) keepExtra(entry, "files", files);
  if (preview && preview !== image) keepExtra(entry, "preview", json.preview ?? null);
  return { ...fields, image, animation_url: animation };
}

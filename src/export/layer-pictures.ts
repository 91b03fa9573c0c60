import { finishedPictures } from "../art/finished-pictures.js";
import type { Collection } from "../collection/collection.js";
import { templateSourcesOf } from "../collection/metadata.js";
import type { Reporter } from "../common/reporter.js";
import type { ExportFile, Rendering } from "./format.js";

/** Renders a collection with layers, and adds its finished pictures. A token with no other link names its file. */
export function withPictures(
  dir: string,
  collection: Collection,
  render: (collection: Collection) => Rendering,
  reporter: Reporter,
): Rendering {
  const { config } = collection;
  const { image } = templateSourcesOf(collection);
  if (image === undefined && config.art?.mode === "served")
    reporter.note("Each image link is the name of a picture beside the JSON.");
  const templates = { ...config.templates, image: image ?? "picture-{id}.png" };
  const rendering = render({ ...collection, config: { ...config, templates } });
  async function* files(): AsyncIterable<ExportFile> {
    yield* rendering.files;
    for await (const { id, png } of finishedPictures(dir, collection, reporter)) {
      yield { name: `picture-${id}.png`, content: [png] };
    }
  }
  return { ...rendering, files: files() };
}

import type { Collection } from "../collection/collection.js";
import { slicesOf } from "../common/batches.js";
import type { Reporter } from "../common/reporter.js";
import { Painter, PAINTER_LIMITS } from "./painter.js";

/**
 * The pictures of the tokens that have no image of their own, each with the id that fills `{id}` in its link. In a
 * shuffled drop that is its row's, and before the reveal there is none.
 */
export async function* finishedPictures(
  dir: string,
  collection: Collection,
  reporter: Reporter,
): AsyncIterable<{ id: bigint; png: Buffer }> {
  const { tokens, dealing } = collection;
  const painter = await Painter.open(dir, collection);
  const drawn = tokens.flatMap((token) => {
    const row = dealing === undefined ? token : dealing.rowOf(token.id);
    return row === undefined || row.text.image !== undefined ? [] : [{ id: row.id, token }];
  });
  let done = 0;
  for (const slice of slicesOf(drawn, 4 * PAINTER_LIMITS.atOnce)) {
    yield* await Promise.all(slice.map(async ({ id, token }) => ({ id, png: await painter.png(token) })));
    reporter.progress("Drawing pictures", (done += slice.length), drawn.length);
  }
}

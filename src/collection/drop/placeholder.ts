import type { CollectionConfig, TextField } from "../config.js";
import { templateSource } from "../template.js";

const QUESTION_MARK =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path fill="#223" d="M0 0h24v24H0z"/>' +
  '<path fill="none" stroke="#dde" stroke-width="2" stroke-linecap="round" d="M9 9a3 3 0 1 1 5 2l-2 2m0 4h0"/></svg>';

/**
 * The templates of what a token shows before the reveal. It always has a name and a picture. Undefined unless the
 * collection is a shuffled drop.
 */
export function placeholderOf({ name, image, drop }: CollectionConfig): Partial<Record<TextField, string>> | undefined {
  if (drop?.reveal !== "shuffle") return undefined;
  const given = drop.placeholder ?? { description: "This token has not been revealed yet." };
  const picture = image === undefined ? `data:image/svg+xml;base64,${btoa(QUESTION_MARK)}` : templateSource([image]);
  return {
    name: templateSource([`${name} #`, ""]),
    ...(given.image_data === undefined && { image: picture }),
    ...given,
  };
}

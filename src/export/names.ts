import type { CollectionHead } from "../collection/collection.js";
import { percentDecoded } from "../common/data-uri.js";
import { uriTemplateOf } from "../collection/metadata.js";
import { fillTemplate, type Template } from "../collection/template.js";
import { placeOf, type Token, valueShown } from "../collection/token.js";
import { TraitkitError } from "../common/errors.js";
import { quote } from "../common/text.js";

/** Stands for the folder's address in a URI, until the user has put the files somewhere. */
export const ANY_BASE = "<where you host the files>/";

/** How the files of token JSON are named, and the URI that finds them. */
export interface Naming {
  /** The URI up to and including its last slash. */
  base: string;
  /** The rest of it: the template of a file's name. */
  segment: string;
  /** Refuses a name that is unsafe, or that it has given before. */
  nameOf(token: Token): string;
}

// A slash or a question mark inside a trait's name is no part of the URI's structure.
const URI_PARTS = /^((?:\{trait:[^{}]+\}|[^?#])*?)((?:\{trait:[^{}]+\}|[^/?#])*)(?:[?#]|$)/;

/**
 * Names files by the last path segment of `metadata.uri`, so that they cannot disagree with the URI on chain. Where
 * that has no id in it, the name is `fallback`.
 */
export function namingOf(head: CollectionHead, fallback: string, note: (message: string) => void): Naming {
  const { uri } = head.config.metadata;
  let [, base = "", segment = ""] = URI_PARTS.exec(uri ?? "") ?? [];
  if (!templateOf(head, segment).slots.some((slot) => typeof slot === "string")) {
    if (uri !== undefined) note(`metadata.uri does not end in a name with {id} in it, so the files are ${fallback}.`);
    [base, segment] = [ANY_BASE, fallback];
  }

  // A CID names the files that it was made from, and can hold no others.
  if (base.startsWith("ipfs://")) base = ANY_BASE;

  const template = templateOf(head, segment);
  const taken = new Set<string>();
  const nameOf = (token: Token): string => {
    const link = fillTemplate(template, token.id, (trait) => valueShown(token, trait), true);
    const name = percentDecoded(link);
    const fault = taken.has(name.toLowerCase())
      ? "another token has"
      : isPortable(name)
        ? undefined
        : "a file cannot have";
    if (fault !== undefined) {
      throw new TraitkitError(
        `${placeOf(token)}: metadata.uri gives it the name ${quote(name)}, which ${fault}. Change metadata.uri.`,
      );
    }
    taken.add(name.toLowerCase());
    return name;
  };
  return { base, segment, nameOf };
}

function templateOf({ config, document }: CollectionHead, uri: string): Template {
  return uriTemplateOf({ config: { ...config, metadata: { ...config.metadata, uri } }, document }) as Template;
}

// What Linux, macOS and Windows all accept, and `ipfs add` does not skip as hidden.
function isPortable(name: string): boolean {
  return Buffer.byteLength(name) <= 255 && !/^\.|[. ]$|[\p{Cc}/\\:*?"<>|]/u.test(name);
}

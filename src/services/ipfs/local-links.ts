import { posix } from "node:path";
import type { Collection } from "../../collection/collection.js";
import { parseTemplate, type Slot, type Template } from "../../collection/template.js";
import { placeOf, type Token } from "../../collection/token.js";
import { percentDecoded } from "../../common/data-uri.js";
import type { ImageRoots } from "./record.js";
import { cidOf, encodePath, schemeOf } from "./uri.js";

/** The fields whose links are files. The other links are pages. */
export const MEDIA_FIELDS = ["image", "animation_url"] as const;
const CONTRACT_FIELDS = ["image", "banner_image", "featured_image"] as const;

/** A link of the collection whose file is the user's own: a path, or a link that an earlier run made from one. */
export interface LocalLink {
  /** The path, with forward slashes and nothing percent-encoded. */
  path: Template;
  /** The root that the link points into now, and the local path that this root stands for. */
  packed?: { root: string; prefix: string };
  /** Whom it serves: tokens, or the collection itself. */
  users: Token[] | "collection";
  field: string;
  /** Puts other text in the link's place in the collection. */
  replace(link: string): void;
}

/**
 * The local links of a collection. With `placeholders`, a link such as `ipfs://NewUriToReplace/7.png`, which art
 * generators write, counts as the path `7.png`.
 */
export function localLinksOf(
  { config, document, tokens }: Collection,
  roots: ImageRoots,
  placeholders: boolean,
): LocalLink[] {
  const links: LocalLink[] = [];
  const add = <Field extends string>(
    holder: Partial<Record<Field, string>>,
    field: Field,
    users: LocalLink["users"],
    isTemplate = false,
  ): void => {
    const source = holder[field] ?? "";
    if (source === "" || users.length === 0) return;
    const local = localPathOf(
      isTemplate ? parseTemplate(source, document.traits) : { texts: [source], slots: [] },
      roots,
      placeholders,
    );
    if (local !== undefined) links.push({ ...local, users, field, replace: (link) => (holder[field] = link) });
  };

  for (const field of MEDIA_FIELDS) {
    add(
      config.templates,
      field,
      tokens.filter(({ text }) => text[field] === undefined),
      true,
    );
    add(config.drop?.placeholder ?? {}, field, tokens, true);
    for (const token of tokens) add(token.text, field, [token]);
    add(config.drop?.placeholder ?? {}, field, "collection");
  }
  for (const field of CONTRACT_FIELDS) add(config, field, "collection");
  return links;
}

function localPathOf(
  { texts: [first = "", ...rest], slots }: Template,
  roots: ImageRoots,
  placeholders: boolean,
): Pick<LocalLink, "path" | "packed"> | undefined {
  if (schemeOf(first) === undefined) {
    const [start = "", ...others] = [first, ...rest].map((text) => text.replaceAll("\\", "/"));
    const cut = start.lastIndexOf("/") + 1;
    const folder = posix.normalize(start.slice(0, cut) || "./").replace(/^\.\/$/, "");
    return { path: { texts: [folder + start.slice(cut), ...others], slots } };
  }

  const [, root, inside = ""] = /^ipfs:\/\/(?:ipfs\/)?([^/]*)\/(.*)$/s.exec(first) ?? [];
  if (root === undefined) return undefined;
  const prefix = roots.get(root);
  if (prefix === undefined && !(placeholders && cidOf(root) === undefined)) return undefined;
  const texts = [
    (prefix ?? "") + percentDecoded(prefix === undefined ? inside : fromRoot(inside)),
    ...rest.map(percentDecoded),
  ];
  return { path: { texts, slots }, packed: prefix === undefined ? undefined : { root, prefix } };
}

/** The deepest folder that holds every link's files, with its last slash; empty for the collection folder. */
export function commonFolderOf(links: readonly LocalLink[]): string {
  let common = folderOf(links[0]);
  for (const link of links) {
    while (!folderOf(link).startsWith(common)) common = common.replace(/[^/]*\/$/, "");
  }
  return common;
}

/** The part of a link's folder that is the same for every token. */
export function folderOf(link: LocalLink | undefined): string {
  const first = link?.path.texts[0] ?? "";
  return first.slice(0, first.lastIndexOf("/") + 1);
}

/** The link, or the source of its template, once the folder `prefix` has been packed as `root`. */
export function ipfsLinkOf(link: LocalLink, root: string, prefix: string): string {
  const { texts, slots } = link.path;
  const pieces = texts.map(
    (text, index) => encodePath(index === 0 ? inRoot(link, text, prefix) : text) + sourceOf(slots[index]),
  );
  return `ipfs://${root}/${pieces.join("")}`;
}

/** Where one of a link's paths is under a root that stands for `prefix`. IPFS has no "..", so that gets a name. */
export function inRoot(link: LocalLink, path: string, prefix: string): string {
  const folder = folderOf(link);
  return folder.slice(prefix.length).replace(/\.\.\//gy, "_parent/") + path.slice(folder.length);
}

/** The reverse of `inRoot`, without the prefix. */
export function fromRoot(path: string): string {
  return path.replace(/_parent\//gy, "../");
}

function sourceOf(slot: Slot | undefined): string {
  if (slot === undefined) return "";
  if (typeof slot === "string") return slot === "id" ? "{id}" : "{id:hex}";
  return `{trait:${/[{}]/.test(slot.name) ? slot.displayName : slot.name}}`;
}

/** Where a link stands, for a message. */
export function placeOfLink({ field }: LocalLink, token?: Token): string {
  return `${token === undefined ? "collection.json" : placeOf(token)}, ${field}`;
}

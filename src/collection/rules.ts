import { at, TraitkitError } from "../common/errors.js";
import { findTrait, labelOf } from "../traits/trait.js";
import { artLayersOf, servedLinkOf } from "./art-layers.js";
import type { Collection, CollectionHead } from "./collection.js";
import { TEXT_FIELDS, type TextField } from "./config.js";
import { checkDropConfig } from "./drop/rules.js";
import { uriTemplateOf } from "./metadata.js";
import { parseTemplate } from "./template.js";
import { placeOf, type Token } from "./token.js";

/** Checks what `collection.json` says against the traits. */
export function checkConfig(head: CollectionHead): void {
  const { config, document } = head;
  for (const field of TEXT_FIELDS) at(`templates.${field}`, () => checkTemplate(head, field));
  artLayersOf(head);
  servedLinkOf(head);

  const uri = at("metadata.uri", () => uriTemplateOf(head));
  if (config.metadata.mode === "hosted" && (uri === undefined || uri.slots.length === 0)) {
    throw new TraitkitError(
      'hosted metadata needs a metadata.uri with {id} in it, such as "https://example.com/{id}".',
    );
  }
  if (config.keepItems === true && config.standard !== "erc1155")
    throw new TraitkitError('keepItems needs the standard "erc1155".');
  checkDropConfig(head);
  if (config.blueprint === undefined) return;
  if (config.standard === "erc721a")
    throw new TraitkitError('blueprint needs mintFor, which "erc721a" lacks. Use "erc721".');
  const named = at("blueprint", () => config.blueprint?.map((name) => findTrait(document.traits, name)) ?? []);
  if (new Set(named).size !== named.length) throw new TraitkitError("blueprint names a trait twice.");
}

// Free text can be set to anything later, so inside markup it could become markup.
function checkTemplate({ config, document }: CollectionHead, field: TextField): void {
  const source = config.templates[field] ?? "";
  const { slots } = parseTemplate(source, document.traits);
  if (field !== "image_data" && !/^\s*data:/i.test(source)) return;
  for (const slot of slots) {
    if (typeof slot === "string" || slot.type !== "string" || slot.closed) continue;
    throw new TraitkitError(
      `${labelOf(slot)} is free text, which is not safe inside markup. Use a renderer of your own.`,
    );
  }
}

/** Checks the tokens, which must be in the order of their ids, against each other and the standard. */
export function checkTokens({ config, tokens }: Collection): void {
  tokens.forEach((token, index) => {
    const before = tokens[index - 1];
    const refuse = (reason: string): never => {
      throw new TraitkitError(`${placeOf(token)}: ${reason}`);
    };
    if (before?.id === token.id)
      refuse(`this id is already taken${before.line === undefined ? "" : ` by line ${before.line}`}.`);
    if (config.standard !== "erc1155" && (token.amount ?? 1n) !== 1n) {
      refuse(`an amount of ${token.amount} needs the standard "erc1155".`);
    }
    if (token.amount === 0n && config.keepItems !== true) {
      refuse('an amount of 0 defines an item with no copies, which needs "keepItems": true in collection.json.');
    }
    if (token.cap !== undefined && config.standard !== "erc1155") refuse('a cap needs the standard "erc1155".');
    if (token.cap !== undefined && token.cap < (token.amount ?? 1n)) {
      refuse(`its amount of ${token.amount ?? 1n} is above its cap of ${token.cap}. Lower the amount.`);
    }
    if (config.standard === "erc721a" && before !== undefined && token.id !== before.id + 1n) {
      refuse(`"erc721a" needs consecutive ids, and the one before is ${before.id}. Use the standard "erc721".`);
    }
  });
}

/** Whether the ids, which must be in order, have no gap. */
export function isConsecutive(tokens: readonly Pick<Token, "id">[]): boolean {
  return tokens.every((token, index) => index === 0 || token.id - 1n === tokens[index - 1]?.id);
}

import { valueText } from "../traits/codec.js";
import { findTrait, type Trait, type TraitValue } from "../traits/trait.js";
import { wordToHex } from "../traits/word.js";

/** What stands between two pieces of a template's text. */
export type Slot = "id" | "hexId" | Trait;

/** `texts[0]`, `slots[0]`, `texts[1]`, ...: there is one more text than there are slots. */
export interface Template {
  texts: string[];
  slots: Slot[];
}

// Other braces are plain text. In a run of braces before a placeholder, each pair stands for one.
const PLACEHOLDER = /(?<!\{)(\{+)(id|id:hex|trait:[^{}]+)\}/g;

/**
 * Reads a template. `bareId` is what `{id}` means: ERC-1155 makes that 64 hex digits in a token's URI.
 *
 * @example parseTemplate("ipfs://bafy.../{trait:Class}/{id}.png", traits)
 */
export function parseTemplate(source: string, traits: readonly Trait[], bareId: "id" | "hexId" = "id"): Template {
  const template: Template = { texts: [], slots: [] };
  let text = "";
  let position = 0;
  for (const { 0: whole, 1: braces = "", 2: name = "", index } of source.matchAll(PLACEHOLDER)) {
    text += source.slice(position, index) + "{".repeat(braces.length >> 1);
    position = index + whole.length;
    if (braces.length % 2 === 0) {
      text += `${name}}`;
      continue;
    }
    template.texts.push(text);
    template.slots.push(name === "id" ? bareId : name === "id:hex" ? "hexId" : findTrait(traits, name.slice(6)));
    text = "";
  }
  template.texts.push(text + source.slice(position));
  return template;
}

/** The source of a template that has these texts, with `placeholder` between them. */
export function templateSource(texts: readonly string[], placeholder = "{id}"): string {
  return texts
    .map((text) => text.replace(PLACEHOLDER, "$1$1$2}"))
    .map((text, index) => (index < texts.length - 1 ? text.replace(/(?<!\{)\{+$/, "$&$&") : text))
    .join(placeholder);
}

/** The template's text for one token. An unset trait is empty, and in a link a value is percent-encoded. */
export function fillTemplate(
  { texts, slots }: Template,
  id: bigint,
  valueOf: (trait: Trait) => TraitValue | undefined,
  isLink: boolean,
): string {
  const fill = (slot: Slot): string => {
    if (slot === "id") return id.toString();
    if (slot === "hexId") return wordToHex(id).slice(2);
    const text = valueText(valueOf(slot) ?? "");
    return isLink ? encodeURIComponent(text) : text;
  };
  return slots.reduce((text, slot, index) => text + fill(slot) + texts[index + 1], texts[0] ?? "");
}

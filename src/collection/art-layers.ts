import { at, TraitkitError } from "../common/errors.js";
import { listed, quote } from "../common/text.js";
import { labelsOf, valueText } from "../traits/codec.js";
import { findTrait, labelOf, type Trait } from "../traits/trait.js";
import type { CollectionHead } from "./collection.js";
import type { ArtConfig, CollectionConfig } from "./config.js";
import { fillTemplate, parseTemplate, templateSource } from "./template.js";
import { valueShown, type Token } from "./token.js";

/** What a layer draws: a colour as `#rrggbbaa` over the whole picture, or a file by its path from the folder. */
export type Paint = { color: string } | { file: string };

/** An entry of `art.layers`. */
export interface ArtLayer {
  /** The distinct traits that choose its paint. None, if every token has the same. */
  traits: Trait[];
  /** The paint for these values of `traits`, if there is one. Throws if a value cannot be part of a file's name. */
  paintOf(labels: readonly string[]): Paint | undefined;
}

/** The layers of `art`, bottom first. None if the collection has no `art`. */
export function artLayersOf({ config, document }: CollectionHead): ArtLayer[] {
  return (config.art?.layers ?? []).map((layer, index) =>
    at(`art.layers[${index}]`, () => parseLayer(layer, document.traits)),
  );
}

/** What a layer draws for a token. Nothing, where one of its traits is unset. */
export function paintFor(layer: ArtLayer, token: Pick<Token, "traits" | "hidden">): Paint | undefined {
  const values = layer.traits.map((trait) => valueShown(token, trait));
  return values.every((value) => value !== undefined) ? layer.paintOf(values.map(valueText)) : undefined;
}

/** Whether the layers give a token's picture. Its own `image` comes first, and for served art `templates.image` too. */
export function isDrawnFromLayers({ art, templates }: CollectionConfig, { text }: Pick<Token, "text">): boolean {
  return art !== undefined && text.image === undefined && (art.mode === "onchain" || templates.image === undefined);
}

/**
 * The template of a served picture's link. It holds the value of every trait that the picture depends on, so the
 * contract gives a new link when the picture changes, and no cache on the way keeps the old one.
 */
export function servedLinkOf(head: CollectionHead): string | undefined {
  const { art } = head.config;
  if (art?.mode !== "served" || art.url === undefined) return undefined;
  const traits = new Set(artLayersOf(head).flatMap((layer) => layer.traits));
  const values = [...traits].map(({ name }) => (/[{}]/.test(name) ? refuseBraces(name) : `,{trait:${name}}`));
  const path = templateSource([`${art.url.replace(/\/+$/, "")}/images/`, ".png"]);
  return `${path}?v=${art.revision ?? 1}${values.join("")}`;
}

function refuseBraces(name: string): never {
  throw new TraitkitError(`art: a link cannot name the trait ${quote(name)}. Give it a name without braces.`);
}

function parseLayer({ trait, values, file }: ArtConfig["layers"][number], traits: readonly Trait[]): ArtLayer {
  if (file !== undefined && trait === undefined && values === undefined) return fileLayer(file, traits);
  if (file === undefined && trait !== undefined && values !== undefined) {
    return valuesLayer(findTrait(traits, trait), values);
  }
  throw new TraitkitError('a layer has either "file", or both "trait" and "values".');
}

function valuesLayer(trait: Trait, values: Record<string, string>): ArtLayer {
  const known = trait.type === "boolean" ? ["true", "false"] : trait.closed ? labelsOf(trait) : undefined;
  const paints = new Map<string, Paint>();
  for (const [label, text] of Object.entries(values)) {
    if (known?.includes(label) === false) {
      throw new TraitkitError(`${labelOf(trait)} has no label ${quote(label)}. Its labels are ${listed(known)}.`);
    }
    paints.set(label, text.startsWith("#") ? { color: parseColor(text) } : { file: checkedPath(text) });
  }
  return { traits: [trait], paintOf: ([label = ""]) => paints.get(label) };
}

function fileLayer(source: string, all: readonly Trait[]): ArtLayer {
  const template = parseTemplate(checkedPath(source), all);
  const traits = [...new Set(template.slots)].map((slot) => {
    if (typeof slot !== "string") return slot;
    throw new TraitkitError("a layer follows traits, so its file cannot hold {id}. Use templates.image for that.");
  });
  return {
    traits,
    paintOf(labels) {
      // A holder may be able to write the value, so it must stay within one name.
      const unsafe = labels.find((label) => /[/\\\0]|^\.\.?$/.test(label));
      if (unsafe !== undefined) {
        throw new TraitkitError(
          `the label ${quote(unsafe)} would lead out of the place of ${source}. Name its file under "values".`,
        );
      }
      return { file: checkedPath(fillTemplate(template, 0n, (trait) => labels[traits.indexOf(trait)], false)) };
    },
  };
}

function parseColor(text: string): string {
  if (!/^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.test(text)) {
    throw new TraitkitError(`${quote(text)} is not a colour. Write #rrggbb, or #rrggbbaa with its opacity.`);
  }
  return (text.length < 6 ? text.replace(/\w/g, "$&$&") : text).toLowerCase().padEnd(9, "f");
}

function checkedPath(path: string): string {
  if (/^([a-z]:)?[/\\]|(^|[/\\])\.\.([/\\]|$)|\0/i.test(path)) {
    throw new TraitkitError(`${quote(path)} leaves the collection folder. Copy the file into it.`);
  }
  if (!/\.(png|svg)$/i.test(path)) throw new TraitkitError(`${quote(path)} must end in .png or .svg.`);
  return path.replaceAll("\\", "/");
}

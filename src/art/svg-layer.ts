import { createHash } from "node:crypto";
import { SaxesParser, type SaxesTagNS } from "saxes";
import { messageOf, TraitkitError } from "../common/errors.js";
import { quote } from "../common/text.js";
import { scopedId, scopedSheet, scopedValue } from "./svg-styles.js";

/** A checked SVG file. */
export interface SvgLayer {
  kind: "svg";
  width: number;
  height: number;
  /** One element, to be put in an `<svg>` whose viewBox is `0 0 width height`. It needs no namespace prefix. */
  markup: string;
}

const SVG = "http://www.w3.org/2000/svg";
const XLINK = "http://www.w3.org/1999/xlink";
const MOST_DEPTH = 100;

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

const ELEMENTS = words(`svg g defs symbol use switch style path rect circle ellipse line polyline polygon text tspan
  textPath linearGradient radialGradient stop pattern clipPath mask marker filter feBlend feColorMatrix feComposite
  feComponentTransfer feConvolveMatrix feDiffuseLighting feDisplacementMap feDistantLight feDropShadow feFlood feFuncA
  feFuncB feFuncG feFuncR feGaussianBlur feMerge feMergeNode feMorphology feOffset fePointLight feSpecularLighting
  feSpotLight feTile feTurbulence`);
/** They draw nothing, so they are left out, as is what editors keep under namespaces of their own. */
const NOTES = words("title desc metadata");
const UNSEEN_ATTRIBUTE = /^(data-|aria-|(role|version|baseProfile|enable-background|focusable|lang)$)/;
const ATTRIBUTE = new RegExp(
  `^((fill|stroke|stop|flood|font|text|marker|clip|mask|color|filter|pattern|gradient|transform)[\\w-]*|${[
    ...words(`x y z x1 x2 y1 y2 cx cy fx fy fr r rx ry dx dy d points width height viewBox preserveAspectRatio style
    type opacity display visibility overflow offset spreadMethod pathLength rotate refX refY orient startOffset
    lengthAdjust letter-spacing word-spacing writing-mode direction dominant-baseline alignment-baseline baseline-shift
    shape-rendering image-rendering paint-order vector-effect isolation mix-blend-mode lighting-color primitiveUnits in
    in2 result mode values operator k1 k2 k3 k4 stdDeviation edgeMode radius scale xChannelSelector yChannelSelector
    baseFrequency numOctaves seed stitchTiles tableValues slope intercept amplitude exponent order kernelMatrix divisor
    bias targetX targetY preserveAlpha surfaceScale diffuseConstant specularConstant specularExponent azimuth elevation
    pointsAtX pointsAtY pointsAtZ limitingConeAngle`),
  ].join("|")})$`,
);
const REASONS = new Map([
  ["script", "it has a script"],
  ["foreignObject", "it has a foreignObject"],
  ["image", "it embeds or links a bitmap"],
  ["feImage", "it embeds or links a bitmap"],
  ["a", "it has a link"],
]);

/**
 * Checks an SVG file against a list of what may be in it, and writes it anew. Its ids, classes and style rules are
 * put under a name made from its content, so that no two layers can disturb each other.
 */
export function parseSvgLayer(source: string): SvgLayer {
  const scope = `s${createHash("sha256").update(source).digest("hex").slice(0, 8)}`;
  // The layer becomes part of an XML 1.0 document, which allows fewer characters than 1.1.
  const parser = new SaxesParser({ xmlns: true, defaultXMLVersion: "1.0", forceXMLVersion: true });
  const open: { name: string; isKept: boolean }[] = [];
  let size = { width: 0, height: 0 };
  let markup = "";
  let sheet = "";

  parser.on("doctype", (doctype) => doctype.includes("[") && refuse("it declares entities"));
  parser.on("processinginstruction", ({ target }) => target === "xml-stylesheet" && refuse("it links a style sheet"));
  parser.on("opentag", (tag) => {
    checkHarmless(tag);
    const isSvg = tag.uri === SVG || tag.uri === "";
    if (open.length === 0 && (!isSvg || tag.local !== "svg")) refuse("its root is not <svg>");
    if (open.length === MOST_DEPTH) refuse(`its elements are nested more than ${MOST_DEPTH} deep`);
    const isKept = isSvg && !NOTES.has(tag.local) && open.at(-1)?.isKept !== false;
    if (isKept) {
      if (!ELEMENTS.has(tag.local) || open.at(-1)?.name === "style") refuse(`a layer may not have <${tag.local}>`);
      const attributes = attributesOf(tag, scope);
      if (open.length === 0) size = fitRoot(attributes);
      const written = [...attributes].map(([name, value]) => ` ${name}="${escaped(value)}"`);
      markup += `<${tag.local}${written.join("")}${tag.isSelfClosing ? "/" : ""}>`;
    }
    open.push({ name: tag.local, isKept });
  });
  const onText = (text: string): void => {
    const { name = "", isKept = false } = open.at(-1) ?? {};
    if (isKept && name === "style") sheet += text;
    else if (isKept && ["text", "tspan", "textPath"].includes(name)) markup += escaped(text);
  };
  parser.on("text", onText);
  parser.on("cdata", onText);
  parser.on("closetag", (tag) => {
    if (open.pop()?.isKept !== true || tag.isSelfClosing) return;
    markup += `${escaped(scopedSheet(scope, sheet))}</${tag.local}>`;
    sheet = "";
  });
  try {
    parser.write(source).close();
  } catch (error) {
    const reason = error instanceof TraitkitError ? error.message : `it is damaged (${messageOf(error)})`;
    throw new TraitkitError(`${reason}. Save it as a plain SVG of shapes, or as a PNG.`);
  }
  // Without isolation it would blend with the layers below it, but only where they are drawn as one SVG.
  const isolation = /mix-blend-mode/i.test(markup) ? ' style="isolation:isolate"' : "";
  return { kind: "svg", ...size, markup: `<g class="${scope}"${isolation}>${markup}</g>` };
}

/** An SVG file that holds `markup`. */
export function svgDocument({ width, height, markup }: Omit<SvgLayer, "kind">): string {
  return `<svg xmlns="${SVG}" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">${markup}</svg>`;
}

/** Holds for what is left out too, so that an artist hears of it. */
function checkHarmless({ local, attributes }: SaxesTagNS): void {
  const reason = REASONS.get(local);
  if (reason !== undefined) refuse(reason);
  const handler = Object.values(attributes).find(({ uri, local }) => uri === "" && /^on/i.test(local));
  if (handler !== undefined) refuse(`it has the event handler ${handler.name}`);
}

function attributesOf(tag: SaxesTagNS, scope: string): Map<string, string> {
  const kept = new Map<string, string>();
  for (const { uri, name, local, value } of Object.values(tag.attributes)) {
    if (local === "href" && (uri === "" || uri === XLINK)) {
      if (!value.startsWith("#")) refuse(`it links outside itself, to ${quote(value)}`);
      kept.set("href", `#${scopedId(scope, value.slice(1))}`);
    } else if (name === "xml:space") kept.set(name, value);
    else if (uri !== "" || UNSEEN_ATTRIBUTE.test(name)) continue;
    else if (name === "id") kept.set(name, scopedId(scope, value));
    else if (name === "class")
      kept.set(
        name,
        value.replace(/\S+/g, (word) => scopedId(scope, word)),
      );
    else if (ATTRIBUTE.test(name)) kept.set(name, scopedValue(scope, value));
    else refuse(`a layer may not have the attribute ${name}`);
  }
  return kept;
}

/** Finds the root's size in pixels, and makes the root fill just that when it is nested. */
function fitRoot(attributes: Map<string, string>): { width: number; height: number } {
  const box = (attributes.get("viewBox") ?? "").trim().split(/[\s,]+/);
  const given = ["width", "height"].map((name) => Number(attributes.get(name)?.replace(/px$/, "")));
  const [width = 0, height = 0] = (given.every((side) => side > 0) ? given : box.slice(2).map(Number)).map(Math.round);
  if (!(width >= 1 && height >= 1)) refuse("it has neither a viewBox nor a width and height in pixels");
  attributes.set("width", String(width)).set("height", String(height));
  attributes.delete("x");
  attributes.delete("y");
  return { width, height };
}

function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function refuse(reason: string): never {
  throw new TraitkitError(reason);
}

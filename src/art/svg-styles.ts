import { TraitkitError } from "../common/errors.js";
import { quote } from "../common/text.js";

/** The functions that a value may call. None of them loads anything, and `url` is checked by itself. */
const FUNCTIONS =
  /^(rgba?|hsla?|hwb|(ok)?l(ab|ch)|calc|var|matrix|(translate|scale|skew)[xy]?|rotate|blur|drop-shadow|opacity)$/i;
const NAME = String.raw`[\p{L}\p{N}_-]+`;
const COMPOUND = String.raw`(?:(?:\*|[.#]?${NAME})(?:[.#]${NAME})*)`;
// It cannot start with a combinator, by which it would reach the layers beside its own.
const SELECTOR = new RegExp(String.raw`^${COMPOUND}(?:(?: ?[>+~] ?| )${COMPOUND})*$`, "u");

/** An id within `scope`. Two ids never give the same, and the result needs no escape in CSS or a link. */
export function scopedId(scope: string, id: string): string {
  return `${scope}-${id.replace(/[^a-z\d-]/giu, (character) => `_${character.codePointAt(0)?.toString(36)}_`)}`;
}

/** An attribute's value or a list of declarations, with its links led into `scope`. Refuses one that leads outside. */
export function scopedValue(scope: string, source: string): string {
  // An escape or a comment could spell a function's name in a way that the checks below do not see.
  if (/[\\@{}]|\/\*/.test(source)) throw new TraitkitError(`the value ${quote(source)} is not plain CSS`);
  const value = source.replace(
    /url\(\s*(["']?)#([^"'()\s]+)\1\s*\)/gi,
    (_whole, _quote, id: string) => `url(#${scopedId(scope, id)})`,
  );
  for (const { 1: name = "", 2: inside } of value.matchAll(/(?<![\w-])([\w-]+)\((#[\w-]+\))?/g)) {
    if (name.toLowerCase() === "url" && inside?.startsWith(`#${scope}-`) !== true) {
      throw new TraitkitError(`it links outside itself, in ${quote(source)}`);
    }
    if (name !== "url" && !FUNCTIONS.test(name)) throw new TraitkitError(`it uses ${name}(), which a layer may not`);
  }
  return value;
}

/** A style sheet whose rules reach only what is inside the element of the class `scope`. */
export function scopedSheet(scope: string, source: string): string {
  const rules = source
    .replace(/\/\*[^]*?(\*\/|$)/g, " ")
    .replace(/\s+/g, " ")
    .split("}");
  if (rules.some((rule) => rule.includes("@"))) throw new TraitkitError("its style sheet has a rule with @");
  if (rules.pop()?.trim() !== "") throw new TraitkitError("its style sheet ends within a rule");
  return rules
    .map((rule) => {
      const [selectors = "", declarations, nested] = rule.split("{");
      if (declarations === undefined || nested !== undefined || !isBalanced(declarations)) {
        throw new TraitkitError(`the style rule ${quote(rule.trim())} is not plain CSS`);
      }
      const scoped = selectors.split(",").map((selector) => scopedSelector(scope, selector.trim()));
      return `${scoped.join(",")}{${scopedValue(scope, declarations.trim())}}`;
    })
    .join("");
}

/** An open string or bracket would swallow the brace that ends the rule, and with it the next rule's scope. */
function isBalanced(declarations: string): boolean {
  let depth = 0;
  for (const character of declarations.replace(/"[^"]*"|'[^']*'/g, "")) {
    depth += character === "(" ? 1 : character === ")" ? -1 : 0;
    if (depth < 0 || `"'[]`.includes(character)) return false;
  }
  return depth === 0;
}

function scopedSelector(scope: string, selector: string): string {
  if (!SELECTOR.test(selector)) {
    throw new TraitkitError(`the selector ${quote(selector)} has more than names of elements, classes and ids`);
  }
  const renamed = selector.replace(
    new RegExp(`([.#])(${NAME})`, "gu"),
    (_whole, mark: string, name: string) => mark + scopedId(scope, name),
  );
  return `.${scope} ${renamed}`;
}

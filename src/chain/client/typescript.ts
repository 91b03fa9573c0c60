import { inert } from "../../common/text.js";
import { labelsOf } from "../../traits/codec.js";
import { formatDecimal } from "../../traits/decimal.js";
import type { Trait } from "../../traits/trait.js";
import { numberTypeOf } from "./values.js";

/** The first line of a generated file, by which it may be written again. */
export const GENERATED_MARK = '// Written by "nft types" from traits.json. Run that again after a change; do not edit.';

const LINE_WIDTH = 120;

/** The interface that `openCollection` takes. Users' text is only ever in string literals. */
export function typescriptFor(name: string, traits: readonly Trait[]): string {
  const members = traits.flatMap((trait) => {
    const key = /^[A-Za-z_]\w*$/.test(trait.name) && trait.name !== "new" ? trait.name : literal(trait.name);
    const types = [...typesOf(trait), ...(trait.mappings.has(0n) ? ["null"] : [])];
    const line = `  ${key}: ${types.join(" | ") || "never"};`;
    const member = line.length <= LINE_WIDTH ? line : `  ${key}:${types.map((type) => `\n    | ${type}`).join("")};`;
    const remarks = remarksOn(trait).join(" ");
    return remarks === "" ? [member] : [`  /** ${remarks} */`, member];
  });
  return [GENERATED_MARK, "", `export interface ${name} {`, ...members, "}", ""].join("\n");
}

function literal(text: string): string {
  return inert(JSON.stringify(text)).replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029");
}

function typesOf(trait: Trait): string[] {
  if (trait.closed) return labelsOf(trait).map(literal);
  if (trait.type === "string" || trait.type === "boolean") return [trait.type];
  const type = { number: "number", bigint: "bigint", digits: "`${number}`" }[numberTypeOf(trait)];
  return trait.type === "epochSeconds" ? [type, "Date"] : [type];
}

function remarksOn({ type, closed, min, max, decimals, mutability, holderCanUpdate }: Trait): string[] {
  const isBounded = type === "decimal" && max < 2n ** 255n - 1n;
  return [
    isBounded && `From ${formatDecimal(min, decimals)} to ${formatDecimal(max, decimals)}.`,
    decimals > 0 && `In steps of ${formatDecimal(1n, decimals)}.`,
    type === "epochSeconds" && "Read as seconds since 1970.",
    type === "string" && !closed && `From ${min} to ${max} bytes of UTF-8.`,
    mutability === "fixed" && "Fixed at the mint.",
    typeof mutability === "number" && `Changes at most ${mutability === 1 ? "once" : `${mutability} times`}.`,
    holderCanUpdate && "The holder may set it.",
  ].filter((remark) => remark !== false);
}

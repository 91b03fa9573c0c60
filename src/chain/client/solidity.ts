import { id as hashText } from "ethers";
import { groupBy } from "../../common/batches.js";
import { valueText } from "../../traits/codec.js";
import { labelOf, type Trait } from "../../traits/trait.js";
import { wordToHex } from "../../traits/word.js";
import { asciiWords } from "./solidity-names.js";
import { GENERATED_MARK } from "./typescript.js";

interface Constant {
  name: string;
  /** Tells it from every other, whatever is added to the document later. */
  identity: string;
  type: string;
  value: string;
  remark: string;
}

const LONGEST_PART = 48;

export const SOLIDITY_HEAD = `${GENERATED_MARK}\n// SPDX-License-Identifier: MIT\npragma solidity ^0.8.27;\n\n`;

/** A library of each trait's key, labels and bounds. Users' text is only ever in comments, as escaped ASCII. */
export function solidityFor(name: string, traits: readonly Trait[]): string {
  const groups = traits.map(constantsOf);
  const byName = groupBy(groups.flat(), (constant) => constant.name);
  const line = ({ name: plain, identity, type, value, remark }: Constant): string => {
    // All who clash give the name up, so that code which used it fails to compile, and never gets another's value.
    const isShared = (byName.get(plain)?.length ?? 0) > 1 || plain === name;
    // Lower case, which no plain name has.
    const unique = isShared ? `${plain}_x${hashText(identity).slice(2, 10)}` : plain;
    return `    ${type} internal constant ${unique} = ${value}; // ${remark}\n`;
  };
  const body = groups.map((constants) => constants.map(line).join("")).join("\n");
  return `${SOLIDITY_HEAD}library ${name} {\n${body}}\n`;
}

function constantsOf(trait: Trait): Constant[] {
  const own = namePart(labelOf(trait));
  const prefix = /^[A-Z]/.test(own) ? own : `TRAIT_${own || trait.key.slice(2, 10).toUpperCase()}`;
  const constant = (suffix: string, id: string, type: string, value: string, remark: string): Constant => {
    return { name: prefix + suffix, identity: `${trait.key}:${id}`, type, value, remark };
  };

  const labels = [...trait.mappings].map(([word, value]) => {
    const [text, hex] = [value === null ? "none" : valueText(value), wordToHex(word)];
    const isSmall = word < 2n ** 32n;
    const suffix = namePart(text.replace(/^-(?=\d)/, "minus ")) || `LABEL_${isSmall ? word : namePart(hex.slice(2))}`;
    const remark = value === null ? "Clears or hides it." : escaped(text);
    return constant(`_${suffix}`, hex, "bytes32", isSmall ? `bytes32(uint256(${word}))` : hex, remark);
  });
  const integer = trait.signed ? "int256" : "uint256";
  const stored = trait.decimals > 0 ? `As stored: times 10^${trait.decimals}.` : "Included.";
  const bounds = [
    constant("_MIN", "min", integer, String(trait.min), stored),
    constant("_MAX", "max", integer, String(trait.max), stored),
  ];
  const key = constant("", "key", "bytes32", trait.key, `The key of ${escaped(labelOf(trait))}.`);
  return [key, ...labels, ...(trait.type === "decimal" ? bounds : [])];
}

/** `Épée longue` as `EPEE_LONGUE`. Empty for text with no Latin letter or digit. */
function namePart(text: string): string {
  return asciiWords(text).join("_").toUpperCase().slice(0, LONGEST_PART);
}

// The compiler looks into comments too: for direction marks, and for a second licence line.
export function escaped(text: string): string {
  return JSON.stringify(text.slice(0, 200)).replace(
    /[^ -~]|(?<=SPDX)-/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

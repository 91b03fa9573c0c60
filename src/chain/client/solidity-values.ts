// The Solidity type of each kind of trait, and the statements that turn it into a stored word and back.
import { hexlify } from "ethers";
import { valueText } from "../../traits/codec.js";
import { parseDecimal, scaleDecimal } from "../../traits/decimal.js";
import type { Trait, TraitValue } from "../../traits/trait.js";
import { ascending, MAX_WORD, utf8Of, wordToHex } from "../../traits/word.js";
import { distinctStems, freeName, stemOf } from "./solidity-names.js";
import { escaped } from "./solidity.js";

/** The statements see `_key`, and `_word` or `_value`. No generated name starts with an underscore. */
export interface ValueType {
  type: string;
  declaration?: string[];
  decode: string[];
  encode: string[];
  /** Whether adding to the stored word adds to the value. */
  canAdd?: boolean;
}

const MOST_MEMBERS = 256;
const UNKNOWN = "revert UnknownValue(_key, _word);";
const INVALID = "revert InvalidValue(_key);";

export function valueTypeOf(trait: Trait, enumName: string): ValueType {
  if (trait.closed) return listType(trait, enumName);
  if (trait.type === "string") {
    const literal = (value: TraitValue | null): string =>
      `string(hex"${hexlify(utf8Of(String(value ?? ""))).slice(2)}")`;
    const same = (text: string): string => `keccak256(bytes(_value)) == keccak256(bytes(${text}))`;
    return mapped(trait, "string memory", "_textOf(_word)", "_wordOf(_key, bytes(_value))", literal, same);
  }
  if (trait.type === "boolean") {
    return mapped(trait, "bool", "_word != 0", "bytes32(uint256(_value ? 1 : 0))", (value) => String(value ?? false));
  }
  const [type, read, write] = trait.signed
    ? ["int256", "int256(uint256(_word))", "bytes32(uint256(_value))"]
    : ["uint256", "uint256(_word)", "bytes32(_value)"];
  const literal = (value: TraitValue | null): string | undefined => (value === null ? "0" : scaled(trait, value));
  const canAdd = [...trait.mappings].every(([word, value]) => value === null || literal(value) === String(word));
  return { ...mapped(trait, type, read, write, literal), canAdd };
}

/** A mapped number as the trait's integer, if it has such a form. */
function scaled({ decimals, signed }: Trait, value: TraitValue): string | undefined {
  const decimal = parseDecimal(valueText(value));
  const number = decimal && scaleDecimal(decimal, decimals);
  if (number === undefined) return undefined;
  return (signed ? BigInt.asIntN(256, number) : number & MAX_WORD) === number ? String(number) : undefined;
}

/** As in `encodeValue` and `decodeValue`, a word that the document maps has that meaning and no other. */
function mapped(
  { mappings }: Trait,
  type: string,
  read: string,
  write: string,
  literalOf: (value: TraitValue | null) => string | undefined,
  same = (literal: string): string => `_value == ${literal}`,
): ValueType {
  const entries = [...mappings].map(([word, value]) => ({ word: wordLiteral(word), value, literal: literalOf(value) }));
  const decode = entries.map(
    ({ word, literal }) => `if (_word == ${word}) ${literal === undefined ? UNKNOWN : `return ${literal};`}`,
  );
  const encode = [
    ...entries.flatMap(({ word, value, literal }) =>
      value === null || literal === undefined ? [] : [`if (${same(literal)}) return ${word};`],
    ),
    `bytes32 _word = ${write};`,
    ...entries.map(({ word }) => `if (_word == ${word}) ${INVALID}`),
    "return _word;",
  ];
  return { type, decode: [...decode, `return ${read};`], encode: entries.length > 0 ? encode : [`return ${write};`] };
}

function listType({ mappings }: Trait, type: string): ValueType {
  const words = [...new Set([0n, ...mappings.keys()])];
  // The labels are then the constants of the other library.
  if (words.length > MOST_MEMBERS) return { type: "bytes32", decode: ["return _word;"], encode: ["return _value;"] };
  const isNumbered = words.every((word) => word < words.length);
  if (isNumbered) words.sort(ascending);

  const labels = words
    .map((word) => mappings.get(word) ?? null)
    .map((value) => (value === null ? null : valueText(value)));
  const members = distinctStems(
    labels.map((label, index) => {
      const stem = label !== null ? freeName(stemOf(label, "Label"), "Unset") : index === 0 ? "Unset" : "Hidden";
      return { stem, identity: wordToHex(words[index] ?? 0n) };
    }),
  );
  const lines = labels.map((label, index) => {
    const remark = label === null ? "No value." : escaped(label);
    return `    ${members[index]}${index < labels.length - 1 ? "," : ""} // ${remark}`;
  });
  const declaration = [`enum ${type} {`, ...lines, "}"];
  if (isNumbered) {
    const decode = [`if (uint256(_word) >= ${words.length}) ${UNKNOWN}`, `return ${type}(uint256(_word));`];
    return { type, declaration, decode, encode: ["return bytes32(uint256(_value));"] };
  }
  const pairs = words.map((word, index) => [wordLiteral(word), `${type}.${members[index]}`]);
  return {
    type,
    declaration,
    decode: [...pairs.map(([word, member]) => `if (_word == ${word}) return ${member};`), UNKNOWN],
    encode: [...pairs.slice(1).map(([word, member]) => `if (_value == ${member}) return ${word};`), "return 0;"],
  };
}

function wordLiteral(word: bigint): string {
  return word < 2n ** 32n ? `bytes32(uint256(${word}))` : wordToHex(word);
}

import { labelOf, type Trait } from "../../traits/trait.js";
import { distinctStems, freeName, stemOf } from "./solidity-names.js";
import { valueTypeOf } from "./solidity-values.js";
import { escaped, SOLIDITY_HEAD } from "./solidity.js";

const SHARED = `    /// @notice A stored word that this file cannot read, such as a later label. Run "nft types" again.
    error UnknownValue(bytes32 traitKey, bytes32 word);
    /// @notice No word stands for the value: text of over 32 bytes, or a value whose word is mapped to another.
    error InvalidValue(bytes32 traitKey);
`;

const HELPERS = `    function _has(IGameCollection _c, uint256 _id, bytes32 _key) private view returns (bool) {
        uint256[] memory _ids = new uint256[](1);
        bytes32[] memory _keys = new bytes32[](1);
        (_ids[0], _keys[0]) = (_id, _key);
        (, bytes memory _flags, ) = _c.readTraits(_ids, _keys);
        return uint8(_flags[0]) & 1 != 0;
    }

    function _textOf(bytes32 _word) private pure returns (string memory) {
        uint256 _length;
        while (_length < 32 && _word[_length] != 0) ++_length;
        bytes memory _text = new bytes(_length);
        for (uint256 _i; _i < _length; ++_i) _text[_i] = _word[_i];
        return string(_text);
    }

    function _wordOf(bytes32 _key, bytes memory _text) private pure returns (bytes32) {
        // A zero at the end would pass for padding.
        if (_text.length > 32 || (_text.length > 0 && _text[_text.length - 1] == 0)) revert InvalidValue(_key);
        return bytes32(_text);
    }
`;

/** A library of typed accessors, for `using ... for IGameCollection`. `from` is the import path of that interface. */
export function accessorsFor(name: string, traits: readonly Trait[], from: string): string {
  const stems = distinctStems(
    traits.map((trait) => ({ stem: stemOf(labelOf(trait), "Trait"), identity: trait.key })),
    (stem) => Object.values(namesFor(stem, name)),
  );
  const sections = traits.map((trait, index) =>
    accessorsOf(trait, namesFor(stems[index] ?? "", name))
      .map((lines) => lines.map((line) => `    ${line}\n`).join(""))
      .join("\n"),
  );
  return (
    `${SOLIDITY_HEAD}import {IGameCollection, IGameERC721, IGameERC1155} from ${JSON.stringify(from)};\n\n` +
    `library ${name} {\n${[SHARED, ...sections, HELPERS].join("\n")}}\n`
  );
}

type Names = Record<"type" | "get" | "has" | "set" | "add" | "swap" | "clear" | "encode" | "decode", string>;

function namesFor(stem: string, library: string): Names {
  const verb = (prefix: string): string => freeName(prefix + stem);
  return {
    type: freeName(stem, library),
    get: freeName(stem.charAt(0).toLowerCase() + stem.slice(1)),
    has: verb("has"),
    set: verb("set"),
    add: verb("add"),
    swap: verb("compareAndSet"),
    clear: verb("clear"),
    encode: verb("encode"),
    decode: verb("decode"),
  };
}

function accessorsOf(trait: Trait, names: Names): string[][] {
  const { type, declaration, decode, encode, canAdd = false } = valueTypeOf(trait, names.type);
  const fn = (head: string, ...body: string[]): string[] => {
    const key = body.some((line) => /\b_key\b/.test(line)) ? [`bytes32 _key = ${trait.key};`] : [];
    return [`function ${head} {`, ...[...key, ...body].map((line) => `    ${line}`), "}"];
  };
  const token = "IGameCollection _c, uint256 _id";
  const word = (value: string): string => `${names.encode}(${value})`;

  const reads = [
    fn(
      `${names.get}(${token}) internal view returns (${type})`,
      `return ${names.decode}(_c.getTraitValue(_id, _key));`,
    ),
    fn(`${names.has}(${token}) internal view returns (bool)`, "return _has(_c, _id, _key);"),
  ];
  const writes = [
    fn(`${names.set}(${token}, ${type} _value) internal`, `_c.setTrait(_id, _key, ${word("_value")});`),
    fn(
      `${names.swap}(${token}, ${type} _expected, ${type} _value) internal`,
      `_c.compareAndSetTrait(_id, _key, ${word("_expected")}, ${word("_value")});`,
    ),
    ...(canAdd ? [fn(`${names.add}(${token}, int256 _delta) internal`, "_c.adjustTrait(_id, _key, _delta);")] : []),
    ...(trait.mappings.has(0n) ? [fn(`${names.clear}(${token}) internal`, "_c.setTrait(_id, _key, 0);")] : []),
  ];
  const scale = trait.decimals > 0 ? `, times 10^${trait.decimals}` : "";
  return [
    [`// ${escaped(labelOf(trait))}${scale}`],
    ...(declaration === undefined ? [] : [declaration]),
    ...reads,
    ...(trait.mutability === "fixed" ? [] : writes),
    fn(`${names.encode}(${type} _value) internal pure returns (bytes32)`, ...encode),
    fn(`${names.decode}(bytes32 _word) internal pure returns (${type})`, ...decode),
  ];
}

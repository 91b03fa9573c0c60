// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Page} from "./TextTable.sol";

/// @notice How a word reads where no label says otherwise. A `Label` has no other reading.
enum Format {
    Label,
    Text,
    Unsigned,
    Signed,
    Boolean
}

// The slots of a template that are not a trait. Lower numbers are positions in `Manifest.attributes`.
uint16 constant SLOT_ID = 256;
uint16 constant SLOT_HEX_ID = 257;

/// @notice `texts[0]`, `slots[0]`, `texts[1]`, and so on: one more text than slots, or no text at all.
struct Template {
    string[] texts;
    uint16[] slots;
}

/// @notice A text field of token JSON, which is left out where it is empty.
/// @param isLink Whether a trait's value is percent-encoded in the template.
/// @param ownTexts Tokens' own text by id, which takes the template's place.
struct Field {
    string name;
    bool isLink;
    Template template;
    Page[] ownTexts;
}

/// @notice How a trait is shown. An empty `traitType`, `displayType` or `maxValue` is left out.
/// @param maxValue A JSON number.
/// @param labels The document's `valueMappings` by word: text, a JSON number or boolean, or the byte 0xff for null.
struct Attribute {
    bytes32 key;
    Format format;
    uint8 decimals;
    string traitType;
    string displayType;
    string maxValue;
    Page[] labels;
}

/// @notice JSON that is at `uri`, or, if that is empty, stored in `chunks`.
struct Document {
    string uri;
    address[] chunks;
}

/// @notice A manifest of version 1. Its ABI encoding is stored in chunks, and the address that a token contract holds
/// is that of the ABI-encoded list of those chunks. `PackedManifest` describes version 2.
/// @param hostedURI If it has any text, token JSON is there, and is not built on chain.
/// @param interop The ERC-1046 flag: `erc721` or `erc1155`.
struct Manifest {
    Template hostedURI;
    Field[] fields;
    Attribute[] attributes;
    string interop;
    Document collection;
    Document traits;
}

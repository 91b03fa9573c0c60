// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {IMintFor} from "../interfaces/IMintFor.sol";

/// @title Keeps the blueprint of each token that `mintFor` made
/// @dev Invariant: once an id has a blueprint, even an empty one, it has that one for good.
abstract contract Blueprints is IMintFor {
    /// @dev Four bytes with the length plus one, then the blueprint, cut into words. A 46-byte CID takes two words
    /// this way, where Solidity's own `bytes` takes three.
    mapping(uint256 tokenId => mapping(uint256 offset => bytes32)) private _blueprintWords;

    /// @inheritdoc IMintFor
    function blueprints(uint256 tokenId) public view virtual returns (bytes memory blueprint) {
        mapping(uint256 => bytes32) storage words = _blueprintWords[tokenId];
        uint256 header = uint32(bytes4(words[0]));
        if (header == 0) return blueprint;
        unchecked {
            // Room for the last whole word. Writing from four bytes early puts the header on the length's low bytes.
            blueprint = new bytes(header + 32);
            for (uint256 offset; offset < header + 3; offset += 32) {
                bytes32 word = words[offset];
                assembly ("memory-safe") {
                    mstore(add(add(blueprint, 28), offset), word)
                }
            }
        }
        assembly ("memory-safe") {
            mstore(blueprint, sub(header, 1))
        }
    }

    /// @dev The id must have no blueprint yet.
    function _setBlueprint(uint256 tokenId, bytes calldata blueprint) internal {
        mapping(uint256 => bytes32) storage words = _blueprintWords[tokenId];
        unchecked {
            // No transaction can pay for a blueprint whose length overflows four bytes.
            bytes memory packed = abi.encodePacked(uint32(blueprint.length + 1), blueprint, bytes32(0));
            for (uint256 offset; offset < blueprint.length + 4; offset += 32) {
                bytes32 word;
                assembly ("memory-safe") {
                    word := mload(add(add(packed, 32), offset))
                }
                words[offset] = word;
            }
        }
    }

    function _hasBlueprint(uint256 tokenId) internal view returns (bool) {
        return _blueprintWords[tokenId][0] != 0;
    }
}

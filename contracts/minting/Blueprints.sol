// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {IMintFor} from "../interfaces/IMintFor.sol";
import {MintingBlob} from "./MintingBlob.sol";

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

    /// @dev The id must have no blueprint yet. The last word may end in other calldata, which is never read back.
    function _setBlueprint(uint256 tokenId, bytes calldata blueprint) internal {
        mapping(uint256 => bytes32) storage words = _blueprintWords[tokenId];
        unchecked {
            // No transaction can pay for a blueprint whose length overflows four bytes.
            words[0] = bytes32((blueprint.length + 1) << 224) | (MintingBlob.wordAt(blueprint, 0) >> 32);
            for (uint256 offset = 32; offset < blueprint.length + 4; offset += 32) {
                words[offset] = MintingBlob.wordAt(blueprint, offset - 4);
            }
        }
    }

    function _hasBlueprint(uint256 tokenId) internal view returns (bool) {
        return _blueprintWords[tokenId][0] != 0;
    }
}

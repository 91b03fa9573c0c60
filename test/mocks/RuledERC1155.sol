// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {DynamicERC1155} from "../../contracts/presets/DynamicERC1155.sol";
import {DynamicERC1155Supply} from "../../contracts/presets/DynamicERC1155Supply.sol";
import {Trait} from "../../contracts/traits/Trait.sol";

/// @title A child with a rule in each hook: Level only rises and starts at 60 at most, and no mint is of 13 copies
contract RuledERC1155 is DynamicERC1155Supply {
    bytes32 private constant LEVEL = keccak256("Level");

    error LevelMustRise(uint256 tokenId);
    error StartsTooHigh(uint256 tokenId);
    error UnluckyAmount(uint256 firstId);

    constructor(string memory name_, string memory symbol_, address admin) DynamicERC1155(name_, symbol_, admin) {}

    function setOwn(uint256 tokenId, bytes32 traitKey, bytes32 value) external {
        _setTrait(tokenId, traitKey, value);
    }

    function updateFromZeroToZero(uint256[] memory ids, uint256[] memory amounts) external {
        _update(address(0), address(0), ids, amounts);
    }

    function _beforeTraitWrite(Trait trait, uint256 tokenId, bytes32 value) internal view override {
        if (_keyOf(trait) == LEVEL && value <= getTraitValue(tokenId, LEVEL)) revert LevelMustRise(tokenId);
    }

    function _afterFirstValues(uint256 firstId, uint256 lastId) internal view override {
        for (uint256 id = firstId; id <= lastId; ++id) {
            if (_tokenExists(id) && uint256(getTraitValue(id, LEVEL)) > 60) revert StartsTooHigh(id);
        }
    }

    function _afterMinting(address, uint256 firstId, uint256, uint256 amount) internal pure override {
        if (amount == 13) revert UnluckyAmount(firstId);
    }
}

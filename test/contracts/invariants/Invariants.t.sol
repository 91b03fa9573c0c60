// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {TOKEN_EXISTS, VALUE_SET} from "../../../contracts/interfaces/IDynamicTraits.sol";
import {DynamicCollection} from "../../../contracts/presets/DynamicCollection.sol";
import {Document, FIRST_ID, ID_COUNT, TRAIT_COUNT} from "./Document.sol";
import {Handler} from "./Handler.sol";
import {Model} from "./Model.sol";
import {Standard} from "./Stage.sol";
import {deploy} from "./Vm.sol";

/// @title What holds after any sequence of mints, burns, transfers, writes, loads and freezes
abstract contract Invariants {
    Handler private _handler;

    function targetContracts() external view returns (address[] memory targets) {
        targets = new address[](1);
        targets[0] = address(_handler);
    }

    /// @dev One function, because the runner would make a campaign of its own for each.
    function invariant_agreesWithTheModel() external view {
        (DynamicCollection token, Model model) = (_handler.token(), _handler.model());
        uint256[] memory ids = new uint256[](ID_COUNT);
        for (uint256 i; i < ID_COUNT; ++i) ids[i] = FIRST_ID + i;
        (bytes memory tokenFlags, bytes memory flags, bytes32[] memory values) = token.readTraits(
            ids,
            token.getTraitKeys()
        );

        for (uint256 i; i < ID_COUNT; ++i) {
            Model.Token memory expected = model.tokenOf(ids[i]);
            bool exists = expected.holder != address(0);
            require(exists == (uint8(tokenFlags[i]) & TOKEN_EXISTS != 0), "existence differs from the model");
            bool isNew = _handler.justMinted() == ids[i];
            for (uint256 trait; trait < TRAIT_COUNT; ++trait) {
                bytes32 value = values[i * TRAIT_COUNT + trait];
                bool isSet = uint8(flags[i * TRAIT_COUNT + trait]) & VALUE_SET != 0;
                require(!isNew || (!isSet && value == 0), "a new token inherited a value");
                require(!isSet || Document.allows(trait, value), "a stored value breaks the document");
                require(isSet == expected.isSet[trait] && value == expected.values[trait], "a value differs");
            }
            if (exists) _checkMutability(token, model, ids[i]);
        }
    }

    function _setUp(Standard standard, string memory preset) internal {
        _setUp(standard, preset, false);
    }

    function _setUp(Standard standard, string memory preset, bool hasDeck) internal {
        _handler = Handler(deploy("Handler.sol:Handler", abi.encode(standard, preset, hasDeck)));
    }

    function _checkMutability(DynamicCollection token, Model model, uint256 id) private view {
        bool frozen = model.isFrozen(id);
        require(token.tokenFrozen(id) == frozen, "the freeze differs from the model");
        require(!frozen || _handler.jsonOf(id) == _handler.frozenJson(id), "a frozen token's JSON changed");
        for (uint256 trait; trait < TRAIT_COUNT; ++trait) {
            bytes32 key = bytes32(trait);
            require(token.changesLeft(id, key) == model.changesLeft(id, key), "changesLeft differs from the model");
        }
    }
}

contract DynamicERC721Invariants is Invariants {
    function setUp() external {
        _setUp(Standard.ERC721, "DynamicERC721.sol:DynamicERC721");
    }
}

contract DynamicERC721AInvariants is Invariants {
    function setUp() external {
        _setUp(Standard.ERC721A, "DynamicERC721A.sol:DynamicERC721A");
    }
}

contract DynamicERC721DeckInvariants is Invariants {
    function setUp() external {
        _setUp(Standard.ERC721, "DynamicERC721.sol:DynamicERC721", true);
    }
}

contract DynamicERC721ADeckInvariants is Invariants {
    function setUp() external {
        _setUp(Standard.ERC721A, "DynamicERC721A.sol:DynamicERC721A", true);
    }
}

contract DynamicERC1155Invariants is Invariants {
    function setUp() external {
        _setUp(Standard.ERC1155, "DynamicERC1155.sol:DynamicERC1155");
    }
}

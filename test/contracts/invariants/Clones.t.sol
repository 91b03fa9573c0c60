// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {ERC1155Clone} from "../../../contracts/clones/ERC1155Clone.sol";
import {ERC721AClone} from "../../../contracts/clones/ERC721AClone.sol";
import {ERC721Clone} from "../../../contracts/clones/ERC721Clone.sol";
import {FIRST_ID} from "./Document.sol";
import {Invariants} from "./Invariants.t.sol";
import {Standard} from "./Stage.sol";
import {deploy} from "./Vm.sol";

function newImplementation(string memory preset) returns (address) {
    return deploy(preset, abi.encode("", "", address(0xdead), FIRST_ID));
}

// These three take a preset's arguments, so that the stage deploys them as it does a preset.

contract StagedERC721Clone is ERC721Clone {
    constructor(
        string memory name_,
        string memory symbol_,
        address admin
    ) ERC721Clone(newImplementation("DynamicERC721.sol:DynamicERC721"), name_, symbol_, admin) {}
}

contract StagedERC721AClone is ERC721AClone {
    constructor(
        string memory name_,
        string memory symbol_,
        address admin
    ) ERC721AClone(newImplementation("DynamicERC721A.sol:DynamicERC721A"), name_, symbol_, admin) {}
}

contract StagedERC1155Clone is ERC1155Clone {
    constructor(
        string memory name_,
        string memory symbol_,
        address admin
    ) ERC1155Clone(newImplementation("DynamicERC1155.sol:DynamicERC1155"), name_, symbol_, admin) {}
}

contract ERC721CloneInvariants is Invariants {
    function setUp() external {
        _setUp(Standard.ERC721, "Clones.t.sol:StagedERC721Clone");
    }
}

contract ERC721ACloneInvariants is Invariants {
    function setUp() external {
        _setUp(Standard.ERC721A, "Clones.t.sol:StagedERC721AClone");
    }
}

contract ERC1155CloneInvariants is Invariants {
    function setUp() external {
        _setUp(Standard.ERC1155, "Clones.t.sol:StagedERC1155Clone");
    }
}

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";

/// @title Deploys a contract with no state and no owner once a chain
/// @dev A CREATE2 address follows from the creation code, so no other code can ever be found there.
library SharedCode {
    /// @dev The deterministic deployer of EIP-7997, which takes a salt and then the creation code.
    address private constant DEPLOYER = 0x4e59b44847b379578588920cA78FbF26c0B4956C;

    /// @dev On a chain without that deployer, the caller gets a copy of its own.
    function obtain(bytes memory creation) internal returns (address shared) {
        if (DEPLOYER.code.length == 0) return Create2.deploy(0, 0, creation);
        shared = Create2.computeAddress(0, keccak256(creation), DEPLOYER);
        if (shared.code.length == 0) Address.functionCall(DEPLOYER, abi.encodePacked(bytes32(0), creation));
        assert(shared.code.length != 0);
    }
}

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title The few cheatcodes that these tests use
interface Vm {
    function prank(address sender) external;

    function warp(uint256 timestamp) external;

    function deal(address account, uint256 balance) external;

    function getCode(string calldata artifact) external view returns (bytes memory);
}

Vm constant VM = Vm(address(uint160(uint256(keccak256("hevm cheat code")))));

/// @dev Deploying from an artifact keeps the contract's code out of the test's, so it is compiled only once.
function deploy(string memory artifact, bytes memory arguments) returns (address deployed) {
    bytes memory creation = bytes.concat(VM.getCode(artifact), arguments);
    assembly ("memory-safe") {
        deployed := create(0, add(creation, 32), mload(creation))
    }
    require(deployed != address(0), artifact);
}

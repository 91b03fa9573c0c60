// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";

/// @title Immutable data kept as contract code, at a third of the price of storage
/// @dev The code is a STOP and then the data, so it can never run. Its address follows from the writer and the data.
library CodeData {
    /// @notice No data has been stored at this address.
    error DataNotStored(address pointer);

    /// @dev Data that this contract has written before is not written again.
    function write(bytes memory data) internal returns (address pointer) {
        bytes memory creation = _creationOf(data);
        pointer = Create2.computeAddress(0, keccak256(creation));
        if (pointer.code.length == 0) Create2.deploy(0, 0, creation);
    }

    /// @dev Where `writer` puts this data. Code that looks the same elsewhere may have been made to vanish at the end of
    /// its transaction, and to come back as other data. Code at this address cannot.
    function addressOf(address writer, bytes memory data) internal pure returns (address) {
        return Create2.computeAddress(0, keccak256(_creationOf(data)), writer);
    }

    function read(address pointer) internal view returns (bytes memory) {
        return read(pointer, 0, size(pointer));
    }

    function read(address pointer, uint256 start, uint256 end) internal view returns (bytes memory data) {
        data = new bytes(end - start);
        assembly ("memory-safe") {
            extcodecopy(pointer, add(data, 32), add(start, 1), mload(data))
        }
    }

    /// @dev A big-endian number of `length` bytes, 32 at most.
    function readUint(address pointer, uint256 start, uint256 length) internal view returns (uint256 value) {
        assembly ("memory-safe") {
            mstore(0, 0)
            extcodecopy(pointer, sub(32, length), add(start, 1), length)
            value := mload(0)
        }
    }

    /// @dev Only code that starts with a STOP is data. Other code may change: an EIP-7702 account's does.
    /// Data that has outlived the transaction that made it is there for good.
    function size(address pointer) internal view returns (uint256) {
        uint256 first;
        assembly ("memory-safe") {
            extcodecopy(pointer, 0, 0, 1)
            first := byte(0, mload(0))
        }
        if (pointer.code.length == 0 || first != 0) revert DataNotStored(pointer);
        return pointer.code.length - 1;
    }

    function _creationOf(bytes memory data) private pure returns (bytes memory) {
        // PUSH2 size, DUP1, PUSH1 10, PUSH0, CODECOPY, PUSH0, RETURN; then the code that this returns.
        return abi.encodePacked(hex"61", SafeCast.toUint16(data.length + 1), hex"80600a5f395ff300", data);
    }
}

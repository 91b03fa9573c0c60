// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @notice What a condition demands. The first six are ERC-7496's `validateOnSale` rules, numbered as in SIP-15: they
/// read "the trait at the sale is ... `value`", on words as uint256. The last wants `value` as ERC-5646 fingerprint.
enum Comparison {
    Eq,
    Neq,
    Lt,
    Lte,
    Gt,
    Gte,
    Fingerprint
}

/// @notice One demand on a token of an order.
/// @param anyId It is about every id of `token` that its author receives, and `tokenId` is zero.
/// @param traitKey Zero for a fingerprint.
struct Condition {
    Comparison comparison;
    bool anyId;
    address token;
    uint256 tokenId;
    bytes32 traitKey;
    bytes32 value;
}

/// @title Reads sale conditions from an order's `extraData`
/// @dev The first byte is a SIP-6 version:
///
/// | 0x00 | the fulfiller's part                       | `zoneHash` is zero                 |
/// | 0x01 | the offerer's list                         | `zoneHash` is the hash of the list |
/// | 0x02 | abi.encode(the fulfiller's, the offerer's) | likewise, of the offerer's list    |
///
/// The fulfiller's part is a byte, 1 to ask for an early check and else 0, and then a list. A list is a count of two
/// bytes, and then that many conditions. In bytes:
///
/// | comparison: 1 | anyId: 1 | token: 20 | tokenId: 32 | traitKey: 32 | value: 32 |
///
/// Invariant: a set of lists has exactly one encoding, so no byte can be cut off, added or ignored.
library SaleConditions {
    uint256 private constant COUNT_SIZE = 2;
    uint256 private constant CONDITION_SIZE = 118;
    /// @dev Where the fulfiller's part starts in version 2: after the version, two offsets and its length.
    uint256 private constant FIRST_OF_TWO = 97;

    /// @notice The order was filled by a route that carries no `extraData`, or none was given.
    error MissingExtraData();
    /// @notice SIP-6: only the versions 0 to 2 are read.
    error UnsupportedExtraDataVersion(uint8 version);
    /// @notice SIP-6: `extraData` is too short or too long for what it says that it holds.
    error InvalidExtraDataEncoding(uint8 version);
    /// @notice The offerer's conditions in `extraData` are not those that the order was signed with.
    error ZoneHashMismatch(bytes32 signed, bytes32 given);
    /// @notice The condition has an unknown comparison or flag, or a field that must be zero is not.
    error InvalidCondition(uint256 index);

    /// @dev The two lists, once the offerer's is proven to be the signed one. An absent list has no bytes.
    function split(
        bytes calldata extraData,
        bytes32 zoneHash
    ) internal pure returns (bytes calldata offerers, bytes calldata fulfillers) {
        if (extraData.length == 0) revert MissingExtraData();
        uint8 version = uint8(extraData[0]);
        offerers = fulfillers = extraData[:0];

        bytes32 given;
        if (version == 0) {
            fulfillers = _fulfillersAt(extraData, 1);
            if (extraData.length != 2 + fulfillers.length) revert InvalidExtraDataEncoding(version);
        } else if (version == 1) {
            offerers = _listAt(extraData, 1);
            if (extraData.length != 1 + offerers.length) revert InvalidExtraDataEncoding(version);
            given = keccak256(offerers);
        } else if (version == 2) {
            fulfillers = _fulfillersAt(extraData, FIRST_OF_TWO);
            bytes calldata part = extraData[FIRST_OF_TWO:FIRST_OF_TWO + 1 + fulfillers.length];
            // The first part is padded to whole words, and the length of the second follows.
            offerers = _listAt(extraData, FIRST_OF_TWO + ((part.length + 31) / 32) * 32 + 32);
            if (keccak256(extraData[1:]) != keccak256(abi.encode(part, offerers))) {
                revert InvalidExtraDataEncoding(version);
            }
            given = keccak256(offerers);
        } else {
            revert UnsupportedExtraDataVersion(version);
        }
        if (given != zoneHash) revert ZoneHashMismatch(zoneHash, given);
    }

    /// @dev Whether the fulfiller asks for a check before the transfers too. It takes any bytes, and proves nothing.
    function asksForEarlyCheck(bytes calldata extraData) internal pure returns (bool) {
        if (extraData.length < 2) return false;
        bytes1 version = extraData[0];
        if (version == 0) return extraData[1] != 0;
        return version == 0x02 && extraData.length > FIRST_OF_TWO && extraData[FIRST_OF_TWO] != 0;
    }

    /// @dev How many conditions a list from `split` has.
    function count(bytes calldata list) internal pure returns (uint256) {
        return list.length / CONDITION_SIZE;
    }

    /// @dev `index` must be below the count.
    function get(bytes calldata list, uint256 index) internal pure returns (Condition memory condition) {
        uint256 head;
        assembly ("memory-safe") {
            let start := add(add(list.offset, COUNT_SIZE), mul(index, CONDITION_SIZE))
            head := shr(80, calldataload(start))
            // The last three fields are whole words, here as in the struct.
            calldatacopy(add(condition, 96), add(start, 22), 96)
        }
        (uint256 comparison, uint256 anyId) = (head >> 168, uint8(head >> 160));
        if (
            comparison > uint256(Comparison.Fingerprint) ||
            anyId > 1 ||
            (anyId == 1 && condition.tokenId != 0) ||
            (comparison == uint256(Comparison.Fingerprint) && condition.traitKey != 0)
        ) revert InvalidCondition(index);
        condition.comparison = Comparison(comparison);
        condition.anyId = anyId == 1;
        condition.token = address(uint160(head));
    }

    /// @dev Whether a trait's value, or a fingerprint, meets the condition.
    function isMetBy(Condition memory condition, bytes32 actual) internal pure returns (bool) {
        (Comparison comparison, bytes32 value) = (condition.comparison, condition.value);
        if (comparison == Comparison.Eq || comparison == Comparison.Fingerprint) return actual == value;
        if (comparison == Comparison.Gte) return actual >= value;
        if (comparison == Comparison.Lte) return actual <= value;
        if (comparison == Comparison.Gt) return actual > value;
        if (comparison == Comparison.Lt) return actual < value;
        return actual != value;
    }

    function _fulfillersAt(bytes calldata extraData, uint256 start) private pure returns (bytes calldata list) {
        list = _listAt(extraData, start + 1);
        if (extraData[start] > 0x01) revert InvalidExtraDataEncoding(uint8(extraData[0]));
    }

    function _listAt(bytes calldata extraData, uint256 start) private pure returns (bytes calldata) {
        // A place in calldata and a count of 16 bits are far from overflowing.
        unchecked {
            uint256 end = start + COUNT_SIZE;
            if (end <= extraData.length) end += uint256(uint16(bytes2(extraData[start:end]))) * CONDITION_SIZE;
            if (end > extraData.length) revert InvalidExtraDataEncoding(uint8(extraData[0]));
            return extraData[start:end];
        }
    }
}

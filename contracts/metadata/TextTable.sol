// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {CodeData} from "./CodeData.sol";

/// @notice A part of a table, and the lowest key in it.
struct Page {
    uint256 firstKey;
    address pointer;
}

/// @title A sorted table from numbers to bytes, kept as contract code: a list's labels, or the tokens' own names
/// @dev A table is a list of pages in the order of their keys. A value too long for one page fills several, which
/// then have the same first key. A page is, big-endian:
///
/// | count: 2 bytes | keySize: 1 byte | count keys, less the first | count ends: 2 bytes each | the values |
///
/// With a key size of zero the keys are consecutive. A value ends where its entry says, counted from the first value.
library TextTable {
    using CodeData for address;

    function lookUp(Page[] memory pages, uint256 key) internal view returns (bool found, bytes memory value) {
        (uint256 low, uint256 high) = (0, pages.length);
        while (low < high) {
            uint256 middle = (low + high) / 2;
            if (pages[middle].firstKey <= key) low = middle + 1;
            else high = middle;
        }
        if (low == 0) return (false, "");

        uint256 firstKey = pages[low - 1].firstKey;
        for (; low != 0 && pages[low - 1].firstKey == firstKey; --low) {
            bytes memory part;
            (found, part) = _lookUpInPage(pages[low - 1].pointer, key - firstKey);
            value = value.length == 0 ? part : bytes.concat(part, value);
        }
    }

    function _lookUpInPage(address page, uint256 distance) private view returns (bool found, bytes memory value) {
        // A page that was never stored must not read as an empty one: it could be stored after a freeze.
        page.size();
        (uint256 count, uint256 keySize) = (page.readUint(0, 2), page.readUint(2, 1));
        uint256 index = keySize == 0 ? distance : _indexOf(page, count, keySize, distance);
        if (index >= count) return (false, "");

        uint256 ends = 3 + count * keySize;
        uint256 values = ends + 2 * count;
        uint256 start = index == 0 ? 0 : page.readUint(ends + 2 * (index - 1), 2);
        return (true, page.read(values + start, values + page.readUint(ends + 2 * index, 2)));
    }

    /// @dev `count` if the key is not there.
    function _indexOf(address page, uint256 count, uint256 keySize, uint256 distance) private view returns (uint256) {
        (uint256 low, uint256 high) = (0, count);
        while (low < high) {
            uint256 middle = (low + high) / 2;
            uint256 probe = page.readUint(3 + middle * keySize, keySize);
            if (probe == distance) return middle;
            if (probe < distance) low = middle + 1;
            else high = middle;
        }
        return count;
    }
}

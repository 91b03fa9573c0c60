// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Counts how often each item was done. It accepts a repeat, so that a test of the sender can see one.
contract Tally {
    mapping(uint256 item => uint256) private _times;
    mapping(uint256 slot => uint256) private _ballast;
    uint256 private _refused = type(uint256).max;

    /// @notice Items done, repeats included.
    uint256 public total;
    /// @notice Times that an item was done again.
    uint256 public repeats;

    event Counted(uint256 start, uint256 end);

    error Refused(uint256 item);
    error OutOfOrder(uint256 start);

    /// @notice Makes every call with this item revert.
    function refuse(uint256 item) external {
        _refused = item;
    }

    /// @notice Does items from `start` on, one for each weight: the new slots that it fills besides its own.
    function count(uint256 start, uint16[] calldata weights) public {
        for (uint256 i = 0; i < weights.length; ++i) {
            uint256 item = start + i;
            if (item == _refused) revert Refused(item);
            if (_times[item]++ > 0) ++repeats;
            for (uint256 j = 0; j < weights[i]; ++j) _ballast[(item << 16) | j] = 1;
        }
        total += weights.length;
        emit Counted(start, start + weights.length);
    }

    /// @notice As `count`, but only for the items that come next.
    function countInOrder(uint256 start, uint16[] calldata weights) external {
        if (start != total) revert OutOfOrder(start);
        count(start, weights);
    }

    /// @notice Which of the first `n` items are done.
    function done(uint256 n) external view returns (bool[] memory flags) {
        flags = new bool[](n);
        for (uint256 item = 0; item < n; ++item) flags[item] = _times[item] > 0;
    }
}

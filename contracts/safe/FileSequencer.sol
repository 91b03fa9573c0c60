// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title Lets a Safe run the files of a plan once each, and in their order
/// @dev A Transaction Builder file has no nonce. So each starts with a call to `advance`, and reverts whole unless it is
/// the next one. This contract has no owner, holds nothing and calls nothing, and an account moves only its own marks.
contract FileSequencer {
    /// @notice The mark of the last file that `account` has run for `collection`. Zero before the first.
    mapping(address account => mapping(address collection => bytes32)) public markOf;
    /// @notice Whether `account` has run the file that leaves `mark`, however many it has run since.
    mapping(address account => mapping(address collection => mapping(bytes32 mark => bool))) public hasRun;

    /// @notice The file has run already, or the one before it has not, or another plan has started.
    error FileIsNotNext(bytes32 presentMark);

    /// @notice Moves the caller's mark for a collection.
    /// @param from The mark that the file was planned to follow.
    /// @param to The file's own mark: a hash of `from` and of its calls.
    function advance(address collection, bytes32 from, bytes32 to) external {
        bytes32 present = markOf[msg.sender][collection];
        if (present != from) revert FileIsNotNext(present);
        markOf[msg.sender][collection] = to;
        hasRun[msg.sender][collection][to] = true;
    }
}

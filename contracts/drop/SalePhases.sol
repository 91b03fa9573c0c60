// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {MerkleProof} from "@openzeppelin/contracts/utils/cryptography/MerkleProof.sol";

/// @notice A time in which tokens are for sale.
/// @param start Its first second.
/// @param end The first second after it.
/// @param price Of one token, in wei.
/// @param perWallet How many one account may buy in this phase, unless its row of the allowlist says otherwise.
/// @param isPublic Anyone may buy. A phase has either this or an allowlist.
/// @param allowlist The root of OpenZeppelin's standard Merkle tree over `(token, phase, account, limit)`, as an address,
/// a uint256, an address and a uint256. A limit of zero means `perWallet`.
struct Phase {
    uint40 start;
    uint40 end;
    uint128 price;
    uint32 perWallet;
    bool isPublic;
    bytes32 allowlist;
}

/// @title When tokens are for sale, to whom, and at what price
/// @dev Invariants: phases follow each other in time. One that has begun keeps its place and its start, so what an
/// account bought in it stays counted there, and one that has ended never changes.
abstract contract SalePhases {
    uint256 private constant LONGEST_EXTENSION = 90 days;

    /// @notice No phase can end later than this: 90 days after the first schedule's end. So the owner cannot put off for
    /// ever the time from which anyone may close the sale.
    uint256 public immutable LATEST_END;

    uint256 private _phaseCount;
    mapping(uint256 phase => Phase) private _phases;

    /// @notice How many tokens an account has bought in a phase. Giving them away does not lower it.
    mapping(uint256 phase => mapping(address account => uint256)) public bought;

    /// @notice These are the phases from now on.
    event PhasesSet(Phase[] phases);

    /// @notice The phase is empty, overlaps the one before it, ends too late, allows no token, or is not either public
    /// or allowlisted.
    error InvalidPhase(uint256 phase);
    /// @notice The phase has begun, so it cannot be removed or moved, or it has ended, so it cannot change.
    error PhaseIsPast(uint256 phase);
    /// @notice There is no such phase, or it is not its time.
    error PhaseIsNotOpen(uint256 phase);
    /// @notice The proof does not show that the account has this limit in this phase.
    error NotOnTheAllowlist(address account);
    /// @notice The account may buy only so many more in this phase.
    error WalletLimitReached(uint256 left);
    /// @notice The payment must be exactly this.
    error WrongPayment(uint256 expected);

    constructor(Phase[] memory first) {
        if (first.length == 0) revert InvalidPhase(0);
        LATEST_END = first[first.length - 1].end + LONGEST_EXTENSION;
        _setPhases(first);
    }

    /// @notice All phases, past ones too.
    function phases() external view returns (Phase[] memory all) {
        all = new Phase[](_phaseCount);
        for (uint256 i; i < all.length; ++i) all[i] = _phases[i];
    }

    function _setPhases(Phase[] memory next) internal {
        if (next.length == 0) revert InvalidPhase(0);
        for (uint256 i; i < _phaseCount; ++i) {
            Phase memory old = _phases[i];
            if (old.start <= block.timestamp && (i >= next.length || !_mayFollow(old, next[i]))) revert PhaseIsPast(i);
            if (i >= next.length) delete _phases[i];
        }
        for (uint256 i; i < next.length; ++i) {
            Phase memory phase = next[i];
            bool isTimely =
                phase.start < phase.end && phase.end <= LATEST_END && (i == 0 || next[i - 1].end <= phase.start);
            if (!isTimely || phase.perWallet == 0 || phase.isPublic == (phase.allowlist != 0)) revert InvalidPhase(i);
            _phases[i] = phase;
        }
        _phaseCount = next.length;
        emit PhasesSet(next);
    }

    /// @dev Checks the caller's purchase and its payment, and counts it.
    function _admit(address token, uint256 index, uint256 quantity, uint256 limit, bytes32[] calldata proof) internal {
        Phase storage phase = _phases[index];
        if (block.timestamp < phase.start || block.timestamp >= phase.end) revert PhaseIsNotOpen(index);
        if (phase.isPublic) limit = 0;
        else {
            bytes32 leaf = keccak256(bytes.concat(keccak256(abi.encode(token, index, msg.sender, limit))));
            if (!MerkleProof.verifyCalldata(proof, phase.allowlist, leaf)) revert NotOnTheAllowlist(msg.sender);
        }
        if (limit == 0) limit = phase.perWallet;

        mapping(address => uint256) storage counts = bought[index];
        uint256 had = counts[msg.sender];
        if (had + quantity > limit) revert WalletLimitReached(limit > had ? limit - had : 0);
        if (msg.value != phase.price * quantity) revert WrongPayment(phase.price * quantity);
        counts[msg.sender] = had + quantity;
    }

    function _hasLastPhaseEnded() internal view returns (bool) {
        return _phases[_phaseCount - 1].end <= block.timestamp;
    }

    /// @dev For a phase that has begun.
    function _mayFollow(Phase memory old, Phase memory next) private view returns (bool) {
        if (old.end > block.timestamp) return next.start == old.start;
        return keccak256(abi.encode(old)) == keccak256(abi.encode(next));
    }
}

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {IERC1155} from "@openzeppelin/contracts/token/ERC1155/IERC1155.sol";
import {IERC721} from "@openzeppelin/contracts/token/ERC721/IERC721.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {SignatureChecker} from "@openzeppelin/contracts/utils/cryptography/SignatureChecker.sol";
import {Roles} from "../access/Roles.sol";
import {TOKEN_WAS_BURNED} from "../interfaces/IDynamicTraits.sol";
import {DynamicCollection} from "../presets/DynamicCollection.sol";
import {ERC1155Host} from "../tokens/ERC1155Host.sol";
import {ERC721AHost} from "../tokens/ERC721AHost.sol";
import {MintVoucher, UpdateVoucher, Vouchers} from "./Vouchers.sol";

/// @title Trait updates and mints that a game's server signs, and anyone submits
/// @dev Grant it the roles that vouchers should be able to use. It has no owner and no list of signers.
///
/// Invariants:
/// - A voucher does only what its signer could do by calling the collection at that moment.
/// - For each token and trait, the `issuedAt` of the vouchers that took effect only rises, whoever signed them. This
///   is also why an update works once.
/// - A voucher is recorded before the collection is called, so a receiver's hook cannot use it again.
contract TraitVouchers is EIP712 {
    using Vouchers for MintVoucher;
    using Vouchers for UpdateVoucher;

    /// @dev The latest voucher that took effect. Its digest, cut to fill the word, serves only to choose an error.
    struct Stamp {
        uint64 issuedAt;
        bytes24 digest;
    }

    /// @dev How far a signer's clock may be ahead of the chain's, and so how long a signer can hold up a trait.
    uint256 private constant CLOCK_TOLERANCE = 1 hours;
    uint256 private constant MICROSECONDS = 1e6;

    /// @notice The collection that the vouchers are for.
    DynamicCollection public immutable TOKEN;
    bool private immutable IS_ERC1155;

    /// @notice The signer's vouchers that were issued up to this time, in microseconds, are cancelled.
    mapping(address signer => uint64 issuedAt) public cancelledUpTo;
    mapping(address signer => mapping(bytes32 digest => bool)) private _cancelled;
    mapping(uint256 tokenId => mapping(bytes32 traitKey => Stamp)) private _updates;
    mapping(uint256 tokenId => Stamp) private _mints;
    // A mint that names its id needs no entry here: from then on that id exists or was burned.
    mapping(bytes32 digest => bool) private _usedForNextId;

    /// @notice A voucher took effect.
    event VoucherRedeemed(bytes32 indexed digest, address indexed signer, uint256 indexed tokenId);
    /// @notice One voucher was cancelled.
    event VoucherCancelled(bytes32 indexed digest, address indexed signer);
    /// @notice All that the signer issued up to this time was cancelled.
    event VouchersCancelled(address indexed signer, uint64 issuedAt);

    /// @notice `signer` did not sign this voucher for this contract on this chain.
    error InvalidVoucherSignature(address signer);
    /// @notice The signer lacks the role now: the minter's, or that of a trait's writer.
    error SignerLacksRole(address signer, bytes32 role);
    /// @notice The deadline has passed.
    error VoucherExpired(uint64 deadline);
    /// @notice The time is more than an hour ahead of the chain's.
    error IssuedInTheFuture(uint64 issuedAt);
    /// @notice The voucher has taken effect before.
    error VoucherAlreadyUsed(bytes32 digest);
    /// @notice The voucher was cancelled.
    error VoucherIsCancelled(bytes32 digest);
    /// @notice A voucher that is no older has set this trait, or minted the token.
    error VoucherSuperseded(uint256 tokenId, bytes32 traitKey);
    /// @notice An update sets at least one trait.
    error EmptyVoucher();
    /// @notice The account that the voucher is for does not hold the token.
    error HolderChanged(uint256 tokenId, address holder);
    /// @notice The token's fingerprint is not the one in the voucher.
    error FingerprintChanged(uint256 tokenId);
    /// @notice The id has been burned. No voucher mints it again, and an update for it must give a fingerprint.
    error TokenWasBurned(uint256 tokenId);
    /// @notice The voucher leaves the id open, but the collection is no ERC721A.
    error NoNextId();
    /// @notice Only the signer and the collection's admin may cancel.
    error CancelDenied(address account);

    constructor(DynamicCollection token) EIP712("TraitVouchers", "1") {
        (TOKEN, IS_ERC1155) = (token, token.supportsInterface(type(IERC1155).interfaceId));
    }

    /// @notice Sets all of the voucher's traits, or none. Its signer must be a writer of each.
    function update(UpdateVoucher calldata voucher, bytes calldata signature) external {
        (address signer, uint256 tokenId) = (voucher.signer, voucher.tokenId);
        bytes32 digest = _hashTypedDataV4(voucher.hash());
        _checkVoucher(digest, signer, voucher.issuedAt, voucher.deadline, signature);
        if (voucher.traitKeys.length == 0) revert EmptyVoucher();

        bool writesAll = TOKEN.hasRole(Roles.TRAIT_WRITER, signer);
        for (uint256 i; i < voucher.traitKeys.length; ++i) {
            if (!writesAll) _requireRole(Roles.writerOf(voucher.traitKeys[i]), signer);
            _stampUpdate(tokenId, voucher.traitKeys[i], voucher.issuedAt, digest);
        }
        _checkToken(tokenId, voucher.holder, voucher.fingerprint);

        emit VoucherRedeemed(digest, signer, tokenId);
        TOKEN.setTraits(tokenId, voucher.traitKeys, voucher.values);
    }

    /// @notice Mints an id that has never existed, with its first traits. The voucher's signer must be a minter.
    function mint(MintVoucher calldata voucher, bytes calldata signature) external returns (uint256 tokenId) {
        bytes32 digest = _hashTypedDataV4(voucher.hash());
        _checkVoucher(digest, voucher.signer, voucher.issuedAt, voucher.deadline, signature);
        _requireRole(Roles.MINTER, voucher.signer);

        tokenId = voucher.nextId ? _claimNextId(digest) : voucher.tokenId;
        if (_mints[tokenId].digest == bytes24(digest)) revert VoucherAlreadyUsed(digest);
        if (_wasBurned(tokenId)) revert TokenWasBurned(tokenId);
        _mints[tokenId] = Stamp(voucher.issuedAt, bytes24(digest));

        emit VoucherRedeemed(digest, voucher.signer, tokenId);
        TOKEN.mintWithTraits(voucher.to, tokenId, voucher.amount, voucher.traitKeys, voucher.values);
    }

    /// @notice Cancels one voucher, by its EIP-712 digest. For its signer and the collection's admin.
    function cancel(address signer, bytes32 digest) external {
        _requireCanceller(signer);
        _cancelled[signer][digest] = true;
        emit VoucherCancelled(digest, signer);
    }

    /// @notice Cancels all that a signer issued up to a time, in microseconds. For that signer and the collection's
    /// admin. An earlier time than before changes nothing.
    function cancelUpTo(address signer, uint64 issuedAt) external {
        _requireCanceller(signer);
        _requireNotAhead(issuedAt);
        if (issuedAt <= cancelledUpTo[signer]) return;
        cancelledUpTo[signer] = issuedAt;
        emit VouchersCancelled(signer, issuedAt);
    }

    /// @notice Cancels every voucher of a signer, whatever time it carries. For that signer and the collection's admin.
    /// @dev A voucher that was dated ahead cannot be told from one that is signed later, so this is for good: the
    /// server goes on with another key.
    function cancelAll(address signer) external {
        _requireCanceller(signer);
        cancelledUpTo[signer] = type(uint64).max;
        emit VouchersCancelled(signer, type(uint64).max);
    }

    function _stampUpdate(uint256 tokenId, bytes32 traitKey, uint64 issuedAt, bytes32 digest) private {
        Stamp memory latest = _updates[tokenId][traitKey];
        // A trait's first update had to be newer than the mint, so later ones need not look at that.
        if (latest.issuedAt == 0) latest = _mints[tokenId];
        if (latest.digest == bytes24(digest)) revert VoucherAlreadyUsed(digest);
        if (latest.issuedAt >= issuedAt) revert VoucherSuperseded(tokenId, traitKey);
        _updates[tokenId][traitKey] = Stamp(issuedAt, bytes24(digest));
    }

    function _claimNextId(bytes32 digest) private returns (uint256) {
        if (_usedForNextId[digest]) revert VoucherAlreadyUsed(digest);
        _usedForNextId[digest] = true;
        try ERC721AHost(address(TOKEN)).nextTokenId() returns (uint256 tokenId) {
            return tokenId;
        } catch {
            revert NoNextId();
        }
    }

    function _checkVoucher(
        bytes32 digest,
        address signer,
        uint64 issuedAt,
        uint64 deadline,
        bytes calldata signature
    ) private view {
        if (!SignatureChecker.isValidSignatureNowCalldata(signer, digest, signature)) {
            revert InvalidVoucherSignature(signer);
        }
        if (block.timestamp > deadline) revert VoucherExpired(deadline);
        if (issuedAt <= cancelledUpTo[signer] || _cancelled[signer][digest]) revert VoucherIsCancelled(digest);
        _requireNotAhead(issuedAt);
    }

    /// @dev The collection knows that an id was burned, but not when. Only a fingerprint, which a burn alters, shows
    /// that a voucher is meant for the token that has the id now.
    function _checkToken(uint256 tokenId, address holder, bytes32 fingerprint) private view {
        if (fingerprint == 0) {
            if (_wasBurned(tokenId)) revert TokenWasBurned(tokenId);
        } else if (TOKEN.getStateFingerprint(tokenId) != fingerprint) {
            revert FingerprintChanged(tokenId);
        }
        if (holder != address(0) && !_isHolder(tokenId, holder)) revert HolderChanged(tokenId, holder);
    }

    function _isHolder(uint256 tokenId, address account) private view returns (bool) {
        if (!IS_ERC1155) return IERC721(address(TOKEN)).ownerOf(tokenId) == account;
        ERC1155Host token = ERC1155Host(address(TOKEN));
        uint256 supply = token.totalSupply(tokenId);
        return supply != 0 && token.balanceOf(account, tokenId) == supply;
    }

    function _wasBurned(uint256 tokenId) private view returns (bool) {
        uint256[] memory tokenIds = new uint256[](1);
        tokenIds[0] = tokenId;
        (bytes memory flags, , ) = TOKEN.readTraits(tokenIds, new bytes32[](0));
        return uint8(flags[0]) & TOKEN_WAS_BURNED != 0;
    }

    function _requireRole(bytes32 role, address signer) private view {
        if (!TOKEN.hasRole(role, signer)) revert SignerLacksRole(signer, role);
    }

    function _requireCanceller(address signer) private view {
        if (msg.sender != signer && !TOKEN.hasRole(Roles.ADMIN, msg.sender)) revert CancelDenied(msg.sender);
    }

    function _requireNotAhead(uint64 issuedAt) private view {
        if (issuedAt / MICROSECONDS > block.timestamp + CLOCK_TOLERANCE) revert IssuedInTheFuture(issuedAt);
    }
}

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @notice A signed permission to set traits of one token.
/// @param signer Who signed: an account, or a contract that answers ERC-1271.
/// @param holder It works only while this account holds the token. Zero for any holder.
/// @param fingerprint It works only while the token has this ERC-5646 fingerprint. Zero for any state.
/// @param issuedAt When it was signed, in microseconds since 1970. This is what makes one voucher newer than another.
/// @param deadline The last second in which it works.
struct UpdateVoucher {
    address signer;
    uint256 tokenId;
    bytes32[] traitKeys;
    bytes32[] values;
    address holder;
    bytes32 fingerprint;
    uint64 issuedAt;
    uint64 deadline;
}

/// @notice A signed permission to mint one new id with its first traits.
/// @param nextId For an ERC721A: mint whichever id comes next, and ignore `tokenId`.
/// @param amount How many copies; 1 for an ERC-721.
struct MintVoucher {
    address signer;
    address to;
    uint256 tokenId;
    bool nextId;
    uint256 amount;
    bytes32[] traitKeys;
    bytes32[] values;
    uint64 issuedAt;
    uint64 deadline;
}

/// @title The EIP-712 struct hashes of vouchers
library Vouchers {
    bytes32 private constant UPDATE_TYPE = keccak256(
        "UpdateVoucher(address signer,uint256 tokenId,bytes32[] traitKeys,bytes32[] values,"
        "address holder,bytes32 fingerprint,uint64 issuedAt,uint64 deadline)"
    );
    bytes32 private constant MINT_TYPE = keccak256(
        "MintVoucher(address signer,address to,uint256 tokenId,bool nextId,uint256 amount,"
        "bytes32[] traitKeys,bytes32[] values,uint64 issuedAt,uint64 deadline)"
    );

    function hash(UpdateVoucher calldata voucher) internal pure returns (bytes32) {
        return
            keccak256(
                abi.encode(
                    UPDATE_TYPE,
                    voucher.signer,
                    voucher.tokenId,
                    _hashWords(voucher.traitKeys),
                    _hashWords(voucher.values),
                    voucher.holder,
                    voucher.fingerprint,
                    voucher.issuedAt,
                    voucher.deadline
                )
            );
    }

    function hash(MintVoucher calldata voucher) internal pure returns (bytes32) {
        return
            keccak256(
                abi.encode(
                    MINT_TYPE,
                    voucher.signer,
                    voucher.to,
                    voucher.tokenId,
                    voucher.nextId,
                    voucher.amount,
                    _hashWords(voucher.traitKeys),
                    _hashWords(voucher.values),
                    voucher.issuedAt,
                    voucher.deadline
                )
            );
    }

    function _hashWords(bytes32[] calldata words) private pure returns (bytes32) {
        return keccak256(abi.encodePacked(words));
    }
}

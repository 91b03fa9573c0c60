// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Hashes} from "@openzeppelin/contracts/utils/cryptography/Hashes.sol";
import {MerkleProof} from "@openzeppelin/contracts/utils/cryptography/MerkleProof.sol";
import {IERC1948} from "../interfaces/IERC1948.sol";
import {TokenExtension} from "../tokens/TokenExtension.sol";

/// @title ERC-1948: a word for each token that its holder writes
/// @dev The word is no part of the token's JSON, so freezing does not touch it. It stays with the token in a transfer,
/// and is cleared by a burn. Report `type(IERC1948).interfaceId` through ERC-165.
abstract contract TokenData is TokenExtension, IERC1948 {
    mapping(uint256 tokenId => bytes32) private _data;

    /// @notice Only the token's holder may do this. An approved operator may not.
    error NotTheHolder(address account, uint256 tokenId);

    /// @inheritdoc IERC1948
    function writeData(uint256 tokenId, bytes32 newData) external virtual {
        _requireToken(tokenId);
        if (!_isHolder(tokenId, msg.sender)) revert NotTheHolder(msg.sender, tokenId);
        _writeData(tokenId, newData);
    }

    /// @inheritdoc IERC1948
    function readData(uint256 tokenId) public view virtual returns (bytes32) {
        _requireToken(tokenId);
        return _data[tokenId];
    }

    /// @notice Whether the token's word is the root of a Merkle tree in which `key` has `value`.
    /// @dev The tree is OpenZeppelin's standard one, over pairs of words. Text and other long values go in as hashes.
    function verifyData(
        uint256 tokenId,
        bytes32 key,
        bytes32 value,
        bytes32[] calldata proof
    ) external view virtual returns (bool) {
        bytes32 leaf = keccak256(abi.encode(Hashes.efficientKeccak256(key, value)));
        return MerkleProof.verifyCalldata(proof, readData(tokenId), leaf);
    }

    function _writeData(uint256 tokenId, bytes32 newData) internal {
        emit DataUpdated(tokenId, _data[tokenId], newData);
        _data[tokenId] = newData;
    }

    function _afterBurn(uint256 tokenId) internal virtual override {
        super._afterBurn(tokenId);
        if (_data[tokenId] != 0) _writeData(tokenId, 0);
    }
}

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";
import {IERC7496} from "../../contracts/interfaces/IERC7496.sol";

/// @title ERC-7496 the plain way: a storage slot for each token and trait
/// @dev Stands for any other ERC-7496 contract in tests, and is the baseline of the gas benchmark. A write checks the
/// key and the token, but no value, and emits no ERC-4906 event. Only the owner mints and writes.
contract SlotTraitsERC721 is ERC721, Ownable, IERC7496 {
    mapping(uint256 tokenId => mapping(bytes32 traitKey => bytes32)) private _values;
    mapping(bytes32 traitKey => bool) private _registered;
    string private _traitMetadataURI;

    error LengthMismatch();

    constructor(string memory name_, string memory symbol_) ERC721(name_, symbol_) Ownable(msg.sender) {}

    /// @notice Mints `count` ids from `firstId` on.
    function mintBatch(address to, uint256 firstId, uint256 count) external onlyOwner {
        for (uint256 i; i < count; ++i) _mint(to, firstId + i);
    }

    /// @notice For the holder and those approved. The values stay in storage, as nothing lists them.
    function burn(uint256 tokenId) external {
        _update(address(0), tokenId, msg.sender);
    }

    function registerTraitKeys(bytes32[] calldata traitKeys) external onlyOwner {
        for (uint256 i; i < traitKeys.length; ++i) _registered[traitKeys[i]] = true;
    }

    function setTraitMetadataURI(string calldata uri) external onlyOwner {
        _traitMetadataURI = uri;
        emit TraitMetadataURIUpdated();
    }

    function setTrait(uint256 tokenId, bytes32 traitKey, bytes32 newValue) external onlyOwner {
        _store(tokenId, traitKey, newValue);
        emit TraitUpdated(traitKey, tokenId, newValue);
    }

    function setTraits(uint256 tokenId, bytes32[] calldata traitKeys, bytes32[] calldata values) external onlyOwner {
        if (traitKeys.length != values.length) revert LengthMismatch();
        for (uint256 i; i < traitKeys.length; ++i) {
            _store(tokenId, traitKeys[i], values[i]);
            emit TraitUpdated(traitKeys[i], tokenId, values[i]);
        }
    }

    function setTraitList(bytes32 traitKey, uint256[] calldata tokenIds, bytes32[] calldata values) external onlyOwner {
        if (tokenIds.length != values.length) revert LengthMismatch();
        for (uint256 i; i < tokenIds.length; ++i) _store(tokenIds[i], traitKey, values[i]);
        emit TraitUpdatedList(traitKey, tokenIds);
    }

    function setTraitListUniform(bytes32 traitKey, uint256[] calldata tokenIds, bytes32 value) external onlyOwner {
        for (uint256 i; i < tokenIds.length; ++i) _store(tokenIds[i], traitKey, value);
        emit TraitUpdatedListUniformValue(traitKey, tokenIds, value);
    }

    function setTraitRange(bytes32 traitKey, uint256 firstId, bytes32[] calldata values) external onlyOwner {
        for (uint256 i; i < values.length; ++i) _store(firstId + i, traitKey, values[i]);
        emit TraitUpdatedRange(traitKey, firstId, firstId + values.length - 1);
    }

    function setTraitRangeUniform(bytes32 traitKey, uint256 firstId, uint256 lastId, bytes32 value) external onlyOwner {
        for (uint256 tokenId = firstId; tokenId <= lastId; ++tokenId) _store(tokenId, traitKey, value);
        emit TraitUpdatedRangeUniformValue(traitKey, firstId, lastId, value);
    }

    function getTraitValue(uint256 tokenId, bytes32 traitKey) public view returns (bytes32) {
        _check(tokenId, traitKey);
        return _values[tokenId][traitKey];
    }

    function getTraitValues(
        uint256 tokenId,
        bytes32[] calldata traitKeys
    ) external view returns (bytes32[] memory values) {
        values = new bytes32[](traitKeys.length);
        for (uint256 i; i < traitKeys.length; ++i) values[i] = getTraitValue(tokenId, traitKeys[i]);
    }

    function getTraitMetadataURI() external view returns (string memory) {
        return _traitMetadataURI;
    }

    function supportsInterface(bytes4 interfaceId) public view override returns (bool) {
        return interfaceId == type(IERC7496).interfaceId || super.supportsInterface(interfaceId);
    }

    function _store(uint256 tokenId, bytes32 traitKey, bytes32 value) private {
        _check(tokenId, traitKey);
        _values[tokenId][traitKey] = value;
    }

    function _check(uint256 tokenId, bytes32 traitKey) private view {
        _requireOwned(tokenId);
        if (!_registered[traitKey]) revert TraitDoesNotExist(traitKey);
    }
}

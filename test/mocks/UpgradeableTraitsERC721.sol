// SPDX-License-Identifier: MIT
// solhint-disable one-contract-per-file
pragma solidity ^0.8.27;

import {OwnableUpgradeable} from "@openzeppelin/contracts-upgradeable/access/OwnableUpgradeable.sol";
import {ERC721Upgradeable} from "@openzeppelin/contracts-upgradeable/token/ERC721/ERC721Upgradeable.sol";
import {ERC1967Proxy} from "@openzeppelin/contracts/proxy/ERC1967/ERC1967Proxy.sol";
import {UUPSUpgradeable} from "@openzeppelin/contracts/proxy/utils/UUPSUpgradeable.sol";
import {DynamicTraits} from "../../contracts/traits/DynamicTraits.sol";

/// @title The traits extension alone, on OpenZeppelin's upgradeable ERC-721
contract UpgradeableTraitsERC721 is ERC721Upgradeable, OwnableUpgradeable, UUPSUpgradeable, DynamicTraits {
    /// @notice What `train` adds, which tells one implementation from the next.
    uint256 public immutable GAIN;

    constructor(uint256 gain) {
        GAIN = gain;
        _disableInitializers();
    }

    function initialize(address admin) external initializer {
        __ERC721_init("Upgradeable", "UP");
        __Ownable_init(admin);
    }

    function mint(address to, uint256 tokenId, bytes32[] memory traitKeys, bytes32[] memory values) external onlyOwner {
        _mint(to, tokenId);
        _initTraits(tokenId, traitKeys, values);
    }

    function burn(uint256 tokenId) external {
        _update(address(0), tokenId, msg.sender);
    }

    /// @notice A game's own rule, which is open to anyone.
    function train(uint256 tokenId, bytes32 traitKey) external {
        _setTrait(tokenId, traitKey, bytes32(uint256(getTraitValue(tokenId, traitKey)) + GAIN));
    }

    function getTraitMetadataURI() external pure returns (string memory) {
        return "https://upgradeable.test/traits.json";
    }

    function supportsInterface(bytes4 interfaceId) public view override returns (bool) {
        return _supportsTraits(interfaceId) || super.supportsInterface(interfaceId);
    }

    function _update(address to, uint256 tokenId, address auth) internal override returns (address from) {
        from = super._update(to, tokenId, auth);
        if (from == address(0)) _beforeMint(tokenId);
        else if (to == address(0)) _afterBurn(tokenId);
    }

    function _authorizeUpgrade(address) internal override onlyOwner {}

    function _tokenExists(uint256 tokenId) internal view override returns (bool) {
        return _ownerOf(tokenId) != address(0);
    }

    function _isHolder(uint256 tokenId, address account) internal view override returns (bool) {
        return _ownerOf(tokenId) == account;
    }

    function _hasRole(bytes32, address account) internal view override returns (bool) {
        return account == owner();
    }
}

/// @title OpenZeppelin's proxy, which gets an artifact this way
contract PlainProxy is ERC1967Proxy {
    constructor(address implementation, bytes memory data) ERC1967Proxy(implementation, data) {}
}

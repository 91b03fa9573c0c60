// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {ITraitRenderer} from "../../../contracts/interfaces/ITraitRenderer.sol";
import {Attribute, Field, Format, Manifest} from "../../../contracts/metadata/Manifest.sol";
import {DynamicCollection} from "../../../contracts/presets/DynamicCollection.sol";
import {TraitSpec} from "../../../contracts/traits/TraitTypes.sol";
import {Document, FIRST_ID, TRAIT_COUNT} from "./Document.sol";
import {Model} from "./Model.sol";
import {deploy} from "./Vm.sol";

enum Standard {
    ERC721,
    ERC721A,
    ERC1155
}

/// @dev What the presets and the renderer have beyond `DynamicCollection`.
interface Extras {
    function burn(uint256 id) external;
    function burn(address from, uint256 id, uint256 amount) external;
    function transferFrom(address from, address to, uint256 id) external;
    function safeTransferFrom(address from, address to, uint256 id, uint256 amount, bytes calldata data) external;
    function store(bytes[] calldata chunks) external returns (address[] memory);
    function nextTokenId() external view returns (uint256);
    function tokenURI(uint256 id) external view returns (string memory);
}

/// @title A preset with the document's traits, the real renderer with two manifests, and the model
abstract contract Stage {
    DynamicCollection public token;
    Model public model;
    Standard internal _standard;
    ITraitRenderer internal _renderer;
    address[2] internal _manifests;

    constructor(Standard standard, string memory preset) {
        _standard = standard;
        // Only ERC721A's constructor reads the fourth argument.
        token = DynamicCollection(deploy(preset, abi.encode("Stage", "STAGE", address(this), FIRST_ID)));
        model = Model(deploy("Model.sol:Model", ""));
        _renderer = ITraitRenderer(deploy("TraitRenderer.sol:TraitRenderer", ""));

        _define(0, 4);
        _define(4, 2);
        bytes32[] memory badges = new bytes32[](2);
        (badges[0], badges[1]) = (Document.GOLD_BADGE, Document.IRON_BADGE);
        token.addLabels(bytes32(uint256(4)), 2, badges);
        _manifests = [_storeManifest("First"), _storeManifest("Second")];
        token.setPresentation(_renderer, _manifests[0], false);
    }

    function _define(uint256 first, uint256 count) private {
        TraitSpec[] memory specs = new TraitSpec[](count);
        for (uint256 i; i < count; ++i) specs[i] = Document.spec(first + i);
        token.defineTraits(specs);
    }

    /// @dev Shows the name and every trait's word, so that a change of either is a change of the JSON.
    function _storeManifest(string memory name) private returns (address) {
        Manifest memory manifest;
        manifest.fields = new Field[](1);
        manifest.fields[0].name = "name";
        manifest.fields[0].template.texts = new string[](1);
        manifest.fields[0].template.texts[0] = name;
        manifest.attributes = new Attribute[](TRAIT_COUNT);
        for (uint256 trait; trait < TRAIT_COUNT; ++trait) {
            manifest.attributes[trait].key = bytes32(trait);
            manifest.attributes[trait].format = trait == 3 ? Format.Text : Format.Signed;
        }
        return _store(abi.encode(_store(abi.encode(manifest))))[0];
    }

    function _store(bytes memory data) internal returns (address[] memory) {
        bytes[] memory chunks = new bytes[](1);
        chunks[0] = data;
        return Extras(address(_renderer)).store(chunks);
    }
}

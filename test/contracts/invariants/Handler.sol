// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {ITraitDeck} from "../../../contracts/interfaces/ITraitDeck.sol";
import {Lot} from "../../../contracts/minting/TraitMinting.sol";
import {Kind, TraitLoad, TraitSpec} from "../../../contracts/traits/TraitTypes.sol";
import {Document, FIRST_ID, ID_COUNT, TRAIT_COUNT} from "./Document.sol";
import {Model} from "./Model.sol";
import {Extras, Stage, Standard} from "./Stage.sol";
import {VM} from "./Vm.sol";

/// @title Sends random calls, good and bad, to a preset and to the model, and reverts unless both take or both refuse
contract Handler is Stage {
    /// @notice The hash of a token's URI just before it was frozen.
    mapping(uint256 id => bytes32) public frozenJson;
    /// @notice The token that the last call minted with no traits, if it did.
    uint256 public justMinted;
    uint256 private _seed;

    error Disagreement(bytes data, bool tokenTookIt, bytes result);

    modifier seeded(uint256 seed) {
        (_seed, justMinted) = (uint256(keccak256(abi.encode(_seed, seed))), 0);
        _;
    }

    constructor(Standard standard, string memory preset, bool hasDeck) Stage(standard, preset) {
        if (hasDeck) {
            // Some ids get rows in both groups, some in one and some in none, and one block has two pages.
            _attach(0, FIRST_ID + 1, FIRST_ID + 4);
            _attach(0, FIRST_ID + 6, FIRST_ID + 9);
            _attach(1, FIRST_ID + 3, FIRST_ID + 10);
        }
        _mintLot(FIRST_ID, FIRST_ID + 7);
    }

    function mintLot(uint256 seed) external seeded(seed) {
        uint256 firstId = _freeId();
        if (firstId != 0 && _mintLot(firstId, _lastIdFrom(firstId, 2)) && !model.awaitsRow(firstId))
            justMinted = firstId;
    }

    function mintWithTraits(uint256 seed) external seeded(seed) {
        (bytes32[] memory keys, bytes32[] memory values) = _someTraits();
        uint256 id = _freeId();
        if (id != 0) _both(abi.encodeCall(token.mintWithTraits, (_account(), id, 1, keys, values)));
    }

    function burn(uint256 seed) external seeded(seed) {
        if (_random(2) == 0) return;
        (uint256 id, address holder) = _held();
        bytes memory data =
            _standard == Standard.ERC1155
                ? abi.encodeWithSignature("burn(address,uint256,uint256)", holder, id, 1)
                : abi.encodeWithSignature("burn(uint256)", id);
        _agree(holder, data, abi.encodeCall(model.burn, id));
    }

    function transfer(uint256 seed) external seeded(seed) {
        (uint256 id, address holder) = _held();
        address to = _account();
        bytes memory data =
            _standard == Standard.ERC1155
                ? abi.encodeCall(Extras.safeTransferFrom, (holder, to, id, 1, ""))
                : abi.encodeCall(Extras.transferFrom, (holder, to, id));
        _agree(holder, data, abi.encodeCall(model.transfer, (id, to)));
    }

    function setTrait(uint256 seed) external seeded(seed) {
        bytes32 key = _key();
        _both(abi.encodeCall(token.setTrait, (_id(), key, _value(key))));
    }

    function setTraitAsHolder(uint256 seed) external seeded(seed) {
        (address account, uint256 id, bytes32 key) = (_account(), _id(), bytes32(4 + _random(4) / 3));
        bytes32 value = _value(key);
        bytes memory data = abi.encodeCall(token.setTrait, (id, key, value));
        _agree(account, data, abi.encodeCall(model.setTraitAs, (account, id, key, value)));
    }

    function setTraits(uint256 seed) external seeded(seed) {
        (bytes32[] memory keys, bytes32[] memory values) = _someTraits();
        _both(abi.encodeCall(token.setTraits, (_id(), keys, values)));
    }

    function adjustTrait(uint256 seed) external seeded(seed) {
        _both(abi.encodeCall(token.adjustTrait, (_id(), _key(), int256(_random(13)) - 4)));
    }

    function setList(uint256 seed) external seeded(seed) {
        (bytes32 key, uint256[] memory ids) = (_key(), _ids(3));
        if (_random(2) == 0) _both(abi.encodeCall(token.setTraitList, (key, ids, _values(key, ids.length))));
        else _both(abi.encodeCall(token.setTraitListUniform, (key, ids, _value(key))));
    }

    function setRange(uint256 seed) external seeded(seed) {
        (bytes32 key, uint256 firstId) = (_key(), _id());
        _both(abi.encodeCall(token.setTraitRange, (key, firstId, _values(key, 1 + _random(5)))));
    }

    function setRangeUniform(uint256 seed) external seeded(seed) {
        (bytes32 key, uint256 firstId) = (_key(), _id() - 1);
        _both(abi.encodeCall(token.setTraitRangeUniform, (key, firstId, firstId + _random(ID_COUNT), _value(key))));
    }

    function load(uint256 seed) external seeded(seed) {
        (bytes32 key, uint256 firstId) = (_key(), _id());
        // Most records are sealed early, and a load that fails for that alone would not try the checks of its values.
        for (uint256 tries; tries < 6 && !_takesLoad(firstId, key); ++tries) firstId = _id();
        bytes32[] memory values = _values(key, _lastIdFrom(firstId, 3) - firstId + 1);
        if (_random(3) == 0) values[0] = Document.samples(uint256(key))[3];
        TraitLoad[] memory loads = new TraitLoad[](1);
        loads[0] = _pack(uint256(key), firstId, values);
        bytes memory data = abi.encodeCall(token.loadTraits, loads);
        _agree(address(this), data, abi.encodeCall(model.load, (key, firstId, values)));
    }

    function present(uint256 seed) external seeded(seed) {
        _both(abi.encodeCall(token.setPresentation, (_renderer, _manifests[_random(2)], false)));
    }

    /// @dev What ends most writing is rare, so that a run has time to write first.
    function tighten(uint256 seed) external seeded(seed) {
        uint256 choice = _random(16);
        if (choice < 6) return _both(abi.encodeCall(token.limitTraitChanges, (_key(), uint16(_random(4)))));
        if (choice < 8) return _both(abi.encodeCall(token.freezeTrait, _key()));
        uint256[] memory ids = _ids(2);
        if (choice < 15) for (uint256 i; i < ids.length; ++i) _noteJson(ids[i]);
        else for (uint256 id = FIRST_ID; id < FIRST_ID + ID_COUNT; ++id) _noteJson(id);
        _both(choice < 15 ? abi.encodeCall(token.freezeTokens, ids) : abi.encodeCall(token.freezeMetadata, ()));
    }

    function jsonOf(uint256 id) public view returns (bytes32) {
        return keccak256(bytes(Extras(address(token)).tokenURI(id)));
    }

    function _noteJson(uint256 id) private {
        if (model.tokenOf(id).holder != address(0) && !model.isFrozen(id)) frozenJson[id] = jsonOf(id);
    }

    function _mintLot(uint256 firstId, uint256 lastId) private returns (bool minted) {
        Lot[] memory lots = new Lot[](1);
        lots[0] = Lot(_account(), firstId, lastId, 1);
        bytes memory data = abi.encodeCall(token.mintLots, (lots, new TraitLoad[](0)));
        return _agree(address(this), data, abi.encodeCall(model.mint, (lots[0].to, firstId, lastId)));
    }

    function _attach(uint256 group, uint256 firstId, uint256 lastId) private {
        bytes memory rows;
        for (uint256 id = firstId; id <= lastId; ++id) {
            uint256 row;
            for (uint256 trait = 4 * group; trait < (group == 0 ? 3 : 5); ++trait) {
                bytes32 value = Document.samples(trait)[_random(3)];
                model.attach(id, trait, value);
                row |= _cell(Document.spec(trait), value) << [0, 7, 10, 50, 0][trait];
            }
            rows = group == 0 ? abi.encodePacked(rows, uint56(row)) : abi.encodePacked(rows, uint8(row));
        }
        ITraitDeck(address(token)).attachDeck(group, firstId, lastId, _store(rows), address(_renderer));
    }

    function _both(bytes memory data) private {
        _agree(address(this), data, data);
    }

    function _agree(address sender, bytes memory data, bytes memory modelData) private returns (bool expected) {
        (expected, ) = address(model).call(modelData);
        VM.prank(sender);
        (bool success, bytes memory result) = address(token).call(data);
        if (success != expected) revert Disagreement(data, success, result);

        // A token that is minted into a frozen collection is frozen from its first moment.
        for (uint256 id = FIRST_ID; id < FIRST_ID + ID_COUNT; ++id) {
            if (!model.isFrozen(id)) delete frozenJson[id];
            else if (frozenJson[id] == 0) frozenJson[id] = jsonOf(id);
        }
    }

    function _pack(
        uint256 trait,
        uint256 firstId,
        bytes32[] memory values
    ) private pure returns (TraitLoad memory pack) {
        (pack.group, pack.firstId, pack.lastId) = (Document.groupOf(trait), firstId, firstId + values.length - 1);
        (uint256 recordBits, uint256 perWord) = pack.group == 0 ? (52, 4) : (4, 64);
        uint256 offset = [0, 7, 10, 50, 0, 2][trait];
        TraitSpec memory spec = Document.spec(trait);
        pack.words = new uint256[](pack.lastId / perWord - firstId / perWord + 1);
        if (spec.kind >= Kind.Text) pack.wideValues = values;
        for (uint256 i; i < values.length; ++i) {
            uint256 id = firstId + i;
            uint256 shift = (id % perWord) * recordBits + offset;
            pack.words[id / perWord - firstId / perWord] |= _cell(spec, values[i]) << shift;
        }
    }

    function _cell(TraitSpec memory spec, bytes32 value) private pure returns (uint256) {
        if (value == 0 && spec.zeroClears) return 0;
        if (spec.kind >= Kind.Text || value == Document.GOLD_BADGE) return 1;
        if (value == Document.IRON_BADGE) return 2;
        return uint256(int256(uint256(value)) - int256(spec.min) + 1);
    }

    function _someTraits() private returns (bytes32[] memory keys, bytes32[] memory values) {
        keys = new bytes32[](1 + _random(3));
        values = new bytes32[](keys.length);
        for (uint256 i; i < keys.length; ++i) values[i] = _value(keys[i] = _key());
    }

    function _values(bytes32 key, uint256 count) private returns (bytes32[] memory values) {
        values = new bytes32[](count);
        for (uint256 i; i < count; ++i) values[i] = _value(key);
    }

    function _ids(uint256 most) private returns (uint256[] memory ids) {
        ids = new uint256[](1 + _random(most));
        for (uint256 i; i < ids.length; ++i) ids[i] = _id();
    }

    /// @dev Mostly an id that can be minted. Zero if ERC721A has used them all.
    function _freeId() private returns (uint256 id) {
        if (_standard == Standard.ERC721A) {
            id = Extras(address(token)).nextTokenId();
            return id < FIRST_ID + ID_COUNT ? id : 0;
        }
        for (uint256 tries; tries < 4 && (id == 0 || model.tokenOf(id).holder != address(0)); ++tries) id = _id();
    }

    function _takesLoad(uint256 id, bytes32 key) private view returns (bool) {
        Model.Token memory known = model.tokenOf(id);
        return known.holder != address(0) && !known.isSealed[Document.groupOf(uint256(key))];
    }

    function _held() private returns (uint256 id, address holder) {
        holder = model.tokenOf(id = _id()).holder;
        if (holder == address(0)) holder = _account();
    }

    function _lastIdFrom(uint256 firstId, uint256 most) private returns (uint256) {
        uint256 room = FIRST_ID + ID_COUNT - firstId;
        return firstId + _random(room < most ? room : most);
    }

    function _value(bytes32 key) private returns (bytes32) {
        return Document.samples(uint256(key))[_random(12) == 0 ? 3 : _random(3)];
    }

    function _key() private returns (bytes32) {
        return bytes32(_random(TRAIT_COUNT));
    }

    function _id() private returns (uint256) {
        return FIRST_ID + _random(ID_COUNT);
    }

    function _account() private returns (address) {
        return address(uint160(0xa11ce + _random(2)));
    }

    function _random(uint256 below) private returns (uint256) {
        return (_seed = uint256(keccak256(abi.encode(_seed)))) % below;
    }
}

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Kind, UNLIMITED} from "../../../contracts/traits/TraitTypes.sol";
import {Document, TRAIT_COUNT} from "./Document.sol";

/// @title What a collection should do, written the plain way
/// @dev A function with a collection's signature takes the very same calldata, and must succeed exactly when it does.
contract Model {
    struct Token {
        address holder;
        bool frozen;
        bool[2] isSealed;
        bool[TRAIT_COUNT] isSet;
        bytes32[TRAIT_COUNT] values;
        uint256[TRAIT_COUNT] changes;
    }

    struct Row {
        bool[2] isAttached;
        bool[TRAIT_COUNT] isSet;
        bytes32[TRAIT_COUNT] values;
    }

    bool public collectionFrozen;
    mapping(uint256 id => Row) private _rows;
    mapping(uint256 id => Token) private _tokens;
    mapping(uint256 id => bool) private _wasBurned;
    mapping(uint256 id => bool) private _retired;
    mapping(uint256 trait => uint256) private _limits;
    mapping(uint256 trait => bool) private _frozenTraits;

    constructor() {
        for (uint256 trait; trait < TRAIT_COUNT; ++trait) _limits[trait] = Document.spec(trait).changeLimit;
    }

    function mintWithTraits(address to, uint256 id, uint256, bytes32[] memory keys, bytes32[] memory values) external {
        mint(to, id, id);
        for (uint256 i; i < keys.length; ++i) _write(id, keys[i], values[i], true);
        if (keys.length != 0) _tokens[id].isSealed = [true, true];
    }

    function mint(address to, uint256 firstId, uint256 lastId) public {
        for (uint256 id = firstId; id <= lastId; ++id) {
            require(!_exists(id) && !_retired[id]);
            _tokens[id].holder = to;
            _giveRow(id);
        }
    }

    /// @dev Puts a value in an id's row of the deck.
    function attach(uint256 id, uint256 trait, bytes32 value) external {
        Row storage row = _rows[id];
        row.isAttached[Document.groupOf(trait)] = true;
        (row.isSet[trait], row.values[trait]) = (value != 0 || !Document.spec(trait).zeroClears, value);
    }

    function burn(uint256 id) external {
        require(_exists(id));
        (_wasBurned[id], _retired[id]) = (true, isFrozen(id));
        delete _tokens[id];
    }

    function transfer(uint256 id, address to) external {
        require(_exists(id));
        _tokens[id].holder = to;
    }

    function setTrait(uint256 id, bytes32 key, bytes32 value) public {
        _write(id, key, value, false);
    }

    function setTraitAs(address account, uint256 id, bytes32 key, bytes32 value) external {
        require(_tokens[id].holder == account && Document.spec(uint256(key)).holderCanUpdate);
        setTrait(id, key, value);
    }

    function setTraits(uint256 id, bytes32[] memory keys, bytes32[] memory values) external {
        for (uint256 i; i < keys.length; ++i) setTrait(id, keys[i], values[i]);
    }

    function adjustTrait(uint256 id, bytes32 key, int256 delta) external {
        require(uint256(key) == 0 || uint256(key) == 2 || uint256(key) == 5);
        setTrait(id, key, bytes32(uint256(int256(uint256(_tokens[id].values[uint256(key)])) + delta)));
    }

    function setTraitList(bytes32 key, uint256[] memory ids, bytes32[] memory values) external {
        for (uint256 i; i < ids.length; ++i) setTrait(ids[i], key, values[i]);
    }

    function setTraitListUniform(bytes32 key, uint256[] memory ids, bytes32 value) external {
        for (uint256 i; i < ids.length; ++i) setTrait(ids[i], key, value);
    }

    function setTraitRange(bytes32 key, uint256 firstId, bytes32[] memory values) external {
        for (uint256 i; i < values.length; ++i) if (_isWritable(firstId + i)) setTrait(firstId + i, key, values[i]);
    }

    function setTraitRangeUniform(bytes32 key, uint256 firstId, uint256 lastId, bytes32 value) external {
        require(Document.allows(uint256(key), value));
        for (uint256 id = firstId; id <= lastId; ++id) if (_isWritable(id)) setTrait(id, key, value);
    }

    /// @dev Seals the range's records in the trait's group, with a value for that one trait where it is unset.
    function load(bytes32 key, uint256 firstId, bytes32[] memory values) external {
        uint256 trait = uint256(key);
        for (uint256 i; i < values.length; ++i) {
            (uint256 id, Token storage token) = (firstId + i, _tokens[firstId + i]);
            // A cell is checked even where it is not stored. A wide value is checked as it is stored.
            bool isPacked = values[i] != 0 || !Document.spec(trait).zeroClears;
            require(!isPacked || !(collectionFrozen || _frozenTraits[trait]));
            require(Document.spec(trait).kind >= Kind.Text || Document.allows(trait, values[i]));
            if (!_exists(id) && _wasBurned[id]) continue;
            require(_isWritable(id) && !token.isSealed[Document.groupOf(trait)]);
            if (!token.isSet[trait]) _write(id, key, values[i], true);
            token.isSealed[Document.groupOf(trait)] = true;
        }
    }

    function limitTraitChanges(bytes32 key, uint16 limit) external {
        require(limit <= _limits[uint256(key)]);
        _limits[uint256(key)] = limit;
    }

    function freezeTrait(bytes32 key) external {
        _frozenTraits[uint256(key)] = true;
    }

    function freezeTokens(uint256[] memory ids) external {
        for (uint256 i; i < ids.length; ++i) {
            require(_exists(ids[i]));
            _tokens[ids[i]].frozen = true;
        }
    }

    function freezeMetadata() external {
        collectionFrozen = true;
    }

    function setPresentation(address, address, bool) external view {
        require(!collectionFrozen);
    }

    function awaitsRow(uint256 id) external view returns (bool) {
        return !_wasBurned[id] && (_rows[id].isAttached[0] || _rows[id].isAttached[1]);
    }

    function tokenOf(uint256 id) external view returns (Token memory) {
        return _tokens[id];
    }

    function changesLeft(uint256 id, bytes32 key) external view returns (uint256) {
        (Token storage token, uint256 trait) = (_tokens[id], uint256(key));
        if (isFrozen(id) || _frozenTraits[trait]) return 0;
        if (_limits[trait] == UNLIMITED) return type(uint256).max;
        uint256 left = _limits[trait] > token.changes[trait] ? _limits[trait] - token.changes[trait] : 0;
        bool canBeUnset = !token.isSet[trait] || (left != 0 && Document.spec(trait).zeroClears);
        return !token.isSealed[Document.groupOf(trait)] && canBeUnset ? left + 1 : left;
    }

    function isFrozen(uint256 id) public view returns (bool) {
        return _exists(id) && (collectionFrozen || _tokens[id].frozen);
    }

    function _write(uint256 id, bytes32 key, bytes32 value, bool isFirst) private {
        (Token storage token, uint256 trait) = (_tokens[id], uint256(key));
        require(_exists(id) && Document.allows(trait, value));
        bool isSet = value != 0 || !Document.spec(trait).zeroClears;
        if (token.isSet[trait] == isSet && token.values[trait] == value) return;

        require(!isFrozen(id) && !_frozenTraits[trait]);
        require(!isFirst || _wasBurned[id] || !_rows[id].isAttached[Document.groupOf(trait)]);
        if (!isFirst && _limits[trait] != UNLIMITED) require(++token.changes[trait] <= _limits[trait]);
        (token.isSet[trait], token.values[trait]) = (isSet, value);
    }

    /// @dev A burn ends a row's use. A token that gets one has had its first values in every group.
    function _giveRow(uint256 id) private {
        (Token storage token, Row storage row) = (_tokens[id], _rows[id]);
        if (_wasBurned[id]) return;
        for (uint256 trait; trait < TRAIT_COUNT; ++trait) {
            if (!row.isAttached[Document.groupOf(trait)]) continue;
            require(!row.isSet[trait] || (!collectionFrozen && !_frozenTraits[trait]));
            (token.isSet[trait], token.values[trait]) = (row.isSet[trait], row.values[trait]);
            token.isSealed = [true, true];
        }
    }

    function _exists(uint256 id) private view returns (bool) {
        return _tokens[id].holder != address(0);
    }

    function _isWritable(uint256 id) private view returns (bool) {
        return _exists(id) && !_tokens[id].frozen;
    }
}

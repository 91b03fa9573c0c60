// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {ERC1155Holder} from "@openzeppelin/contracts/token/ERC1155/utils/ERC1155Holder.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";

/// @title For tests: an ERC-1271 wallet that anyone drives, and that can make a call when it is paid or given a token
contract ScriptedWallet is ERC1155Holder {
    address private _signer;
    address private _target;
    bytes private _data;

    constructor(address signer) {
        _signer = signer;
    }

    receive() external payable {
        _react();
    }

    function setSigner(address signer) external {
        _signer = signer;
    }

    function execute(address target, bytes calldata data) external payable {
        Address.functionCallWithValue(target, data, msg.value);
    }

    /// @notice Makes this call once, in the next callback.
    function onCallback(address target, bytes calldata data) external {
        (_target, _data) = (target, data);
    }

    function onERC721Received(address, address, uint256, bytes calldata) external returns (bytes4) {
        _react();
        return msg.sig;
    }

    function isValidSignature(bytes32 digest, bytes calldata signature) external view returns (bytes4) {
        (uint8 v, bytes32 r, bytes32 s) = ECDSA.parseCalldata(signature);
        return ECDSA.recover(digest, v, r, s) == _signer ? msg.sig : bytes4(0);
    }

    function _react() private {
        address target = _target;
        delete _target;
        if (target != address(0)) Address.functionCall(target, _data);
    }
}

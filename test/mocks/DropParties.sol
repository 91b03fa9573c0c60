// SPDX-License-Identifier: MIT
// solhint-disable one-contract-per-file
pragma solidity ^0.8.27;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Shuffle, Shuffles} from "../../contracts/deck/Shuffle.sol";
import {IArbSys} from "../../contracts/interfaces/IArbSys.sol";

/// @title A buyer or payee that is a contract, and makes one planned call when it is given a token or coins
contract Reenterer {
    address private _target;
    bytes private _data;
    uint256 private _value;

    /// @notice The result of the planned call.
    event Reentered(bool success, bytes result);

    receive() external payable {
        _reenter();
    }

    function plan(address target, bytes calldata data) external payable {
        (_target, _data, _value) = (target, data, msg.value);
    }

    function call(address target, bytes calldata data) external payable {
        Address.functionCallWithValue(target, data, msg.value);
    }

    function onERC721Received(address, address, uint256, bytes calldata) external returns (bytes4) {
        _reenter();
        return msg.sig;
    }

    function _reenter() private {
        address target = _target;
        if (target == address(0)) return;
        delete _target;
        // solhint-disable-next-line avoid-low-level-calls
        (bool success, bytes memory result) = target.call{value: _value}(_data);
        emit Reentered(success, result);
    }
}

/// @title Arbitrum's precompile, whose blocks are not those that `block.number` counts
contract ArbSysStandIn is IArbSys {
    uint256 private constant AHEAD = 1_000_000;

    error InvalidBlockNumber();

    function arbBlockNumber() public view returns (uint256) {
        return block.number + AHEAD;
    }

    function arbBlockHash(uint256 number) external view returns (bytes32) {
        if (number >= arbBlockNumber() || number + 256 < arbBlockNumber()) revert InvalidBlockNumber();
        return keccak256(abi.encode(number));
    }
}

/// @title The permutation by itself
contract ShuffleProbe {
    function rowsOf(
        uint40 firstId,
        uint32 size,
        uint160 seed,
        uint256[] memory ids
    ) external pure returns (uint256[] memory) {
        Shuffle shuffle = Shuffles.from(firstId, size).withSeed(seed);
        for (uint256 i; i < ids.length; ++i) (, ids[i]) = shuffle.rowOf(ids[i]);
        return ids;
    }
}

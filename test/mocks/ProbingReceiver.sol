// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title A receiver that calls back into the token from its hook, and logs what came of each call
contract ProbingReceiver {
    bytes[] private _calls;
    bool private _refuses;

    event Probed(bool success, bytes result);

    /// @notice Adds a call for the next hook to make.
    function plan(bytes calldata data) external {
        _calls.push(data);
    }

    /// @notice Makes the hooks give a wrong answer from now on.
    function refuse() external {
        _refuses = true;
    }

    function onERC721Received(address, address, uint256, bytes calldata) external returns (bytes4) {
        return _probe();
    }

    function onERC1155Received(address, address, uint256, uint256, bytes calldata) external returns (bytes4) {
        return _probe();
    }

    function onERC1155BatchReceived(
        address,
        address,
        uint256[] calldata,
        uint256[] calldata,
        bytes calldata
    ) external returns (bytes4) {
        return _probe();
    }

    function _probe() private returns (bytes4) {
        bytes[] memory calls = _calls;
        delete _calls;
        for (uint256 i; i < calls.length; ++i) {
            // solhint-disable-next-line avoid-low-level-calls
            (bool success, bytes memory result) = msg.sender.call(calls[i]);
            emit Probed(success, result);
        }
        return _refuses ? bytes4(0) : msg.sig;
    }
}

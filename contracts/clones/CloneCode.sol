// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title Ends a constructor by leaving an ERC-1167 clone in place of the contract's own code
/// @dev The presets have no initializer. A contract that uses this writes what a preset's constructor would, into the
/// same slots, so a clone is set up by the transaction that creates it and never again.
library CloneCode {
    /// @notice There is no contract to clone at this address.
    error NoImplementation(address implementation);

    /// @dev Does not return, so it must be the last thing that the last constructor does.
    function become(address implementation) internal view {
        if (implementation.code.length == 0) revert NoImplementation(implementation);
        bytes memory code = abi.encodePacked(
            hex"363d3d373d3d3d363d73",
            implementation,
            hex"5af43d82803e903d91602b57fd5bf3"
        );
        assembly ("memory-safe") {
            return(add(code, 32), mload(code))
        }
    }
}

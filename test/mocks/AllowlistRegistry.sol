// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {IOperatorAllowlist} from "../../contracts/interfaces/IOperatorAllowlist.sol";

/// @title For tests and rehearsals: an operator allowlist that anyone edits
contract AllowlistRegistry is IOperatorAllowlist {
    mapping(address target => bool) public isAllowlisted;

    function setListed(address target, bool listed) external {
        isAllowlisted[target] = listed;
    }

    function supportsInterface(bytes4 interfaceId) external pure returns (bool) {
        return interfaceId == 0x05a3b809;
    }
}

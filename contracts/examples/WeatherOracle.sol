// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {BulkTraits} from "../traits/BulkTraits.sol";

/// @title An oracle that keeps one trait, Weather, up to date
/// @dev Grant it the writer role of that trait alone. The collection then refuses it any other trait, and any value
/// that the document does not allow, whatever becomes of the reporter's key.
contract WeatherOracle is Ownable {
    bytes32 private constant WEATHER = keccak256("Weather");

    /// @notice The collection that this writes to.
    BulkTraits public immutable TOKEN;

    /// @param reporter The only account that may report.
    constructor(BulkTraits token, address reporter) Ownable(reporter) {
        TOKEN = token;
    }

    /// @notice Gives the tokens `firstId` to `lastId` the same weather.
    /// @param weather The number of a label, from 1.
    function report(uint256 firstId, uint256 lastId, uint256 weather) external onlyOwner {
        TOKEN.setTraitRangeUniform(WEATHER, firstId, lastId, bytes32(weather));
    }
}

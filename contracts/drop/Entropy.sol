// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {BlockHeader} from "@openzeppelin/contracts/utils/BlockHeader.sol";
import {IArbSys} from "../interfaces/IArbSys.sol";

/// @notice Where a draw's randomness comes from.
enum EntropySource {
    // The hash of a block, which its producer can choose among many, and on a quiet rollup the block's only sender.
    BlockHash,
    // The beacon chain's randomness in a block's header, which a proposer can only accept or pass up.
    Randao,
    // The hash of an Arbitrum block. `block.number` and `blockhash` are about Ethereum's blocks there, and not secure.
    ArbitrumBlockHash
}

/// @title The randomness of one past block, from the soundest source that the chain has
library Entropy {
    IArbSys private constant ARB_SYS = IArbSys(address(0x64));
    /// @dev EIP-2935's contract.
    address private constant HISTORY = 0x0000F90827F1C53a10cb7A02335B175320002935;

    /// @notice This is not the header of the chosen block.
    error WrongHeader();

    /// @dev It follows from the chain, so that nobody can choose a weaker one.
    function sourceHere() internal view returns (EntropySource) {
        // Ethereum, Sepolia and Hoodi. On a rollup `prevrandao` is known ahead, or a constant.
        if (block.chainid == 1 || block.chainid == 11155111 || block.chainid == 560048) return EntropySource.Randao;
        // Another chain may have a precompile there that takes all the gas. Only Arbitrum gives it code.
        bool isArbitrum =
            address(ARB_SYS).code.length != 0 &&
                _wordFrom(address(ARB_SYS), abi.encodeCall(IArbSys.arbBlockNumber, ())) != 0;
        return isArbitrum ? EntropySource.ArbitrumBlockHash : EntropySource.BlockHash;
    }

    /// @dev The present block, as the chain's own nodes number it.
    function blockNumber(EntropySource source) internal view returns (uint256) {
        return source == EntropySource.ArbitrumBlockHash ? ARB_SYS.arbBlockNumber() : block.number;
    }

    /// @dev Zero for a block that is not yet past, or out of reach. A caller cannot feign that by giving too little gas:
    /// the lookups are so cheap that the 64th which they leave over pays for no write.
    function blockHash(EntropySource source, uint256 number) internal view returns (bytes32 hash) {
        hash =
            source == EntropySource.ArbitrumBlockHash
                ? _wordFrom(address(ARB_SYS), abi.encodeCall(IArbSys.arbBlockHash, (number)))
                : blockhash(number);
        // Not by OpenZeppelin's Blockhash, which takes the data of a revert for a hash.
        if (hash == 0) hash = _wordFrom(HISTORY, abi.encode(number));
    }

    /// @param hash That of the chosen block.
    /// @param header Its RLP encoding, which only `Randao` needs.
    function randomness(EntropySource source, bytes32 hash, bytes memory header) internal pure returns (bytes32) {
        if (source != EntropySource.Randao) return hash;
        if (keccak256(header) != hash) revert WrongHeader();
        return BlockHeader.getPrevRandao(header);
    }

    /// @dev Zero unless the call gives one word.
    function _wordFrom(address target, bytes memory data) private view returns (bytes32) {
        (bool success, bytes memory result) = target.staticcall(data);
        return success && result.length == 32 ? bytes32(result) : bytes32(0);
    }
}

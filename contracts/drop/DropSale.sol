// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Ownable, Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {IDealer} from "../interfaces/IDealer.sol";
import {ITraitDeck} from "../interfaces/ITraitDeck.sol";
import {ITraitRenderer} from "../interfaces/ITraitRenderer.sol";
import {RenderedMetadata} from "../metadata/RenderedMetadata.sol";
import {Entropy, EntropySource} from "./Entropy.sol";
import {Phase, SalePhases} from "./SalePhases.sol";

/// @title Sells a token's sealed deck, and draws the seed that shuffles it
/// @dev The token must name this contract in `sealDeck`. It counts the supply, and caps it.
///
/// Invariants:
/// - It accepts coins only as the exact price of tokens, and they go out only to the payee.
/// - The reserve is minted before anything is sold, and nothing is minted after the close.
/// - The close is final, and fixes a block that is still to come. The seed depends on that block alone, so neither the
///   caller of `draw` nor its moment matters. Another block is fixed only when that one is out of everybody's reach.
contract DropSale is Ownable2Step, SalePhases, IDealer {
    using Entropy for EntropySource;

    /// @dev Four epochs and two slots, as EIP-4399 advises.
    uint256 private constant DRAW_DELAY = 130;

    /// @notice The collection that is for sale.
    ITraitDeck public immutable TOKEN;
    /// @notice How many tokens the owner mints for nothing, before the sale.
    uint32 public immutable RESERVE;
    /// @notice Where the seed comes from on this chain.
    EntropySource public immutable ENTROPY_SOURCE = Entropy.sourceHere();

    /// @notice Who gets the takings.
    address public payee;
    /// @notice The hash of the token's renderer and manifest at the close, which say what a row means. Until the token is
    /// frozen its metadata role can change them, and this shows whether it has done so since it could know the seed.
    bytes32 public presentationAtClose;
    /// @notice How much has been sent to payees. The takings are this and the balance.
    uint256 public withdrawn;
    /// @notice A marketplace's contract that may mint by the token's `mintTo`, and takes payment itself. Zero for none.
    address public adapter;
    // The next five share the word of `adapter`, so that a purchase reads them at once.
    /// @notice How many of the reserve are still to be minted.
    uint32 public reserveLeft;
    /// @notice Whether the owner has stopped the sale for now.
    bool public paused;
    /// @notice Whether the sale has been closed for good.
    bool public closed;
    /// @notice The block that the seed comes from. Zero before the close, and for a deck that is not shuffled.
    uint40 public drawBlock;
    /// @notice How often that block passed out of reach, so that another was fixed. It stays at 255.
    uint8 public redraws;

    /// @notice An account bought the ids from `firstId` on.
    event Purchased(address indexed buyer, uint256 indexed phase, uint256 firstId, uint256 quantity);
    /// @notice The sale was paused or resumed.
    event PausedSet(bool paused);
    /// @notice Takings go to this account from now on.
    event PayeeSet(address payee);
    /// @notice This contract, or none, may mint by `mintTo` from now on.
    event AdapterSet(address adapter);
    /// @notice Takings were paid out.
    event Withdrawn(address indexed payee, uint256 amount);
    /// @notice Nothing can be minted any more.
    event Closed();
    /// @notice The seed will come from this block.
    event DrawScheduled(uint256 drawBlock, uint256 redraws);

    /// @notice The payee is the zero address or this contract.
    error InvalidPayee();
    /// @notice The sale is closed, or its last phase has ended.
    error SaleIsOver();
    /// @notice The token has not sealed its deck for this sale.
    error DeckIsNotOurs();
    /// @notice The sale needs an owner until it is closed and its takings are paid out.
    error OwnerIsStillNeeded();
    /// @notice The owner has paused the sale.
    error SaleIsPaused();
    /// @notice Nothing is sold before the whole reserve is minted, and no more than this of it is left.
    error ReserveLeft(uint256 left);
    /// @notice Only the adapter may call the token's `mintTo`.
    error NotTheAdapter(address account);
    /// @notice The sale is not closed, its deck is not shuffled, or the seed has been drawn.
    error NoDrawDue();
    /// @notice The chosen block is not past yet.
    error DrawIsNotReady(uint256 drawBlock);
    /// @notice The chosen block's hash can no longer be read. Call `redraw`.
    error DrawBlockOutOfReach(uint256 drawBlock);
    /// @notice The chosen block's hash can still be read. Call `draw`.
    error DrawBlockInReach(uint256 drawBlock);

    modifier whileOpen() {
        if (closed) revert SaleIsOver();
        _;
    }

    constructor(
        ITraitDeck token,
        address owner_,
        address payee_,
        uint32 reserve,
        Phase[] memory first
    ) Ownable(owner_) SalePhases(first) {
        (TOKEN, RESERVE, reserveLeft) = (token, reserve, reserve);
        _setPayee(payee_);
    }

    /// @notice Buys tokens for the caller, at exactly the phase's price for each.
    /// @param limit The caller's own limit on the allowlist, or zero. A public phase ignores it and the proof.
    function buy(uint256 phase, uint256 quantity, uint256 limit, bytes32[] calldata proof) external payable {
        _requireSelling();
        _admit(address(TOKEN), phase, quantity, limit, proof);
        emit Purchased(msg.sender, phase, _deal(msg.sender, quantity), quantity);
    }

    /// @inheritdoc IDealer
    function dealFor(address caller, address to, uint256 quantity) external {
        if (msg.sender != address(TOKEN) || caller != adapter) revert NotTheAdapter(caller);
        _requireSelling();
        if (_hasLastPhaseEnded()) revert SaleIsOver();
        _deal(to, quantity);
    }

    /// @notice Mints some or all of the reserve. For the owner.
    function mintReserve(address to, uint32 quantity) external onlyOwner whileOpen {
        if (quantity > reserveLeft) revert ReserveLeft(reserveLeft);
        reserveLeft -= quantity;
        _deal(to, quantity);
    }

    /// @notice Replaces the phases that have not ended. For the owner, until the last one has.
    /// @param next All phases, past ones too.
    function setPhases(Phase[] memory next) external onlyOwner whileOpen {
        if (_hasLastPhaseEnded()) revert SaleIsOver();
        _setPhases(next);
    }

    /// @notice Stops or resumes all selling. Phases still end on time. For the owner.
    function setPaused(bool isPaused) external onlyOwner {
        paused = isPaused;
        emit PausedSet(isPaused);
    }

    /// @notice For the owner.
    function setPayee(address next) external onlyOwner {
        _setPayee(next);
    }

    /// @notice For the owner.
    function setAdapter(address next) external onlyOwner {
        adapter = next;
        emit AdapterSet(next);
    }

    /// @notice Sends all takings to the payee, with all the gas that it needs. Anyone may.
    function withdraw() external {
        uint256 amount = address(this).balance;
        if (amount == 0) return;
        withdrawn += amount;
        emit Withdrawn(payee, amount);
        Address.sendValue(payable(payee), amount);
    }

    /// @notice Ends the sale for good. For the owner, and for anyone once the last phase has ended.
    function close() external whileOpen {
        if (!_hasLastPhaseEnded()) _checkOwner();
        _close();
    }

    /// @notice Takes the seed from the chosen block, and reveals the tokens. Anyone may.
    /// @param header Where the source is `Randao`, that block's header in RLP. Otherwise empty.
    function draw(bytes calldata header) external {
        bytes32 hash = _drawBlockHash();
        if (hash == 0) revert DrawBlockOutOfReach(drawBlock);
        bytes32 randomness = ENTROPY_SOURCE.randomness(hash, header);
        TOKEN.revealDeck(uint160(uint256(keccak256(abi.encode(randomness, address(this))))));
    }

    /// @notice Fixes a new block, if nobody drew while the last one was in reach. Anyone may, and `redraws` counts it.
    function redraw() external {
        if (_drawBlockHash() != 0) revert DrawBlockInReach(drawBlock);
        if (redraws < type(uint8).max) ++redraws;
        _scheduleDraw();
    }

    /// @notice For the owner, once no coin is left that a payee could refuse.
    function renounceOwnership() public override {
        if (!closed || address(this).balance != 0) revert OwnerIsStillNeeded();
        super.renounceOwnership();
    }

    /// @dev The receiver's hook runs in here, so callers must have counted the tokens before.
    function _deal(address to, uint256 quantity) private returns (uint256 firstId) {
        uint256 left;
        (firstId, left) = TOKEN.deal(to, quantity);
        // The hook may have closed the sale.
        if (left == 0 && !closed) _close();
    }

    function _close() private {
        (address dealer, , , , bool isShuffled, ) = TOKEN.deckState();
        if (dealer != address(this)) revert DeckIsNotOurs();
        (ITraitRenderer renderer, address manifest, ) = RenderedMetadata(address(TOKEN)).presentation();
        (closed, presentationAtClose) = (true, keccak256(abi.encode(renderer, manifest)));
        emit Closed();
        if (isShuffled) _scheduleDraw();
    }

    function _scheduleDraw() private {
        drawBlock = uint40(ENTROPY_SOURCE.blockNumber() + DRAW_DELAY);
        emit DrawScheduled(drawBlock, redraws);
    }

    function _setPayee(address next) private {
        if (next == address(0) || next == address(this)) revert InvalidPayee();
        payee = next;
        emit PayeeSet(next);
    }

    function _requireSelling() private view whileOpen {
        if (paused) revert SaleIsPaused();
        if (reserveLeft != 0) revert ReserveLeft(reserveLeft);
    }

    /// @dev Zero if it is out of reach.
    function _drawBlockHash() private view returns (bytes32) {
        (, , , , , uint256 seed) = TOKEN.deckState();
        if (drawBlock == 0 || seed != 0) revert NoDrawDue();
        if (ENTROPY_SOURCE.blockNumber() <= drawBlock) revert DrawIsNotReady(drawBlock);
        return ENTROPY_SOURCE.blockHash(drawBlock);
    }
}

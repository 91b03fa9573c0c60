// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {IERC721Enumerable} from "@openzeppelin/contracts/token/ERC721/extensions/IERC721Enumerable.sol";
import {DropSale} from "../../../contracts/drop/DropSale.sol";
import {Phase} from "../../../contracts/drop/SalePhases.sol";
import {ITraitDeck} from "../../../contracts/interfaces/ITraitDeck.sol";
import {deploy, VM} from "./Vm.sol";

uint32 constant SIZE = 30;
uint32 constant RESERVE = 2;
uint32 constant PER_WALLET = 4;
uint160 constant BUYERS = 5;
address constant PAYEE = address(0xbeef);

/// @title Random buyers, good and bad, and an owner who pauses, reprices and closes
contract DropHandler {
    DropSale public sale;
    address public token;
    uint256 public paid;
    uint256 public supplyAtClose;
    Phase[] private _phases;

    constructor(string memory preset) {
        token = deploy(preset, abi.encode("Eggs", "EGG", address(this), 1));
        for (uint40 start = 0; start < 20 days; start += 10 days) {
            _phases.push(Phase(start, start + 10 days, 3, PER_WALLET, true, 0));
        }
        VM.warp(1);
        sale = DropSale(deploy("DropSale.sol:DropSale", abi.encode(token, address(this), PAYEE, RESERVE, _phases)));
        ITraitDeck(token).sealDeck(address(sale), 1, SIZE, true);
        sale.mintReserve(PAYEE, RESERVE);
    }

    function buy(uint256 seed) external {
        seed = uint256(keccak256(abi.encode(seed, paid, block.timestamp)));
        (address buyer, uint256 quantity) = (address(0xb0b + (uint160(seed) % BUYERS)), (seed >> 160) % 6);
        uint256 phase = (seed >> 170) % 8 == 0 ? (seed >> 180) % 3 : block.timestamp / 10 days;
        uint256 value = quantity * _phases[phase % 2].price + ((seed >> 190) % 8 == 0 ? 1 : 0);
        VM.deal(buyer, value);
        VM.prank(buyer);
        try sale.buy{value: value}(phase, quantity, seed % 9, new bytes32[](0)) {
            require(value == quantity * _phases[phase].price && !sale.paused(), "a wrong purchase went through");
            paid += value;
        } catch {}
        _noteClose();
    }

    function wait(uint256 seed) external {
        VM.warp(block.timestamp + (seed % 2 days));
    }

    function operate(uint256 seed) external {
        uint256 choice = uint256(keccak256(abi.encode(seed, block.timestamp))) % 24;
        if (choice < 10) sale.withdraw();
        else if (choice < 18) sale.setPaused(choice == 17);
        else if (sale.closed()) return;
        else if (choice == 23) sale.close();
        else if (block.timestamp < 20 days) {
            _phases[1].price = uint128(choice);
            sale.setPhases(_phases);
        }
        _noteClose();
    }

    function _noteClose() private {
        if (supplyAtClose == 0 && sale.closed()) supplyAtClose = IERC721Enumerable(token).totalSupply();
    }
}

/// @title The supply, the limits and the balance, after any sequence of those calls
abstract contract DropInvariants {
    DropHandler internal _handler;

    function targetContracts() external view returns (address[] memory targets) {
        targets = new address[](1);
        targets[0] = address(_handler);
    }

    function invariant_holdsSupplyLimitsAndBalance() external view {
        (DropSale sale, IERC721Enumerable token) = (_handler.sale(), IERC721Enumerable(_handler.token()));
        uint256 supply = RESERVE;
        for (uint160 i; i < BUYERS; ++i) {
            address buyer = address(0xb0b + i);
            (uint256 first, uint256 second) = (sale.bought(0, buyer), sale.bought(1, buyer));
            require(first <= PER_WALLET && second <= PER_WALLET, "a buyer passed the limit");
            require(token.balanceOf(buyer) == first + second, "a buyer holds other than was bought");
            supply += first + second;
        }
        require(token.totalSupply() == supply && supply <= SIZE, "the supply is wrong");
        require(sale.closed() ? supply == _handler.supplyAtClose() : supply < SIZE, "the close did not hold");
        require(PAYEE.balance == sale.withdrawn(), "the payee has other than was withdrawn");
        require(PAYEE.balance + address(sale).balance == _handler.paid(), "coins were lost or made");
    }
}

contract ERC721DropInvariants is DropInvariants {
    function setUp() external {
        _handler = new DropHandler("DynamicERC721.sol:DynamicERC721");
    }
}

contract ERC721ADropInvariants is DropInvariants {
    function setUp() external {
        _handler = new DropHandler("DynamicERC721A.sol:DynamicERC721A");
    }
}

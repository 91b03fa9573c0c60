// Written out, so that reading a drop needs no build of DropSale. A test holds it to the contract's.
import { Interface } from "ethers";

const PHASE = "(uint40 start, uint40 end, uint128 price, uint32 perWallet, bool isPublic, bytes32 allowlist)";

export const saleAbi = new Interface([
  "function TOKEN() view returns (address)",
  "function RESERVE() view returns (uint32)",
  "function ENTROPY_SOURCE() view returns (uint8)",
  "function LATEST_END() view returns (uint256)",
  "function presentationAtClose() view returns (bytes32)",
  "function owner() view returns (address)",
  "function pendingOwner() view returns (address)",
  "function payee() view returns (address)",
  "function withdrawn() view returns (uint256)",
  "function adapter() view returns (address)",
  "function reserveLeft() view returns (uint32)",
  "function paused() view returns (bool)",
  "function closed() view returns (bool)",
  "function drawBlock() view returns (uint40)",
  "function redraws() view returns (uint8)",
  `function phases() view returns (${PHASE}[] all)`,
  "function bought(uint256 phase, address account) view returns (uint256)",
  "function buy(uint256 phase, uint256 quantity, uint256 limit, bytes32[] proof) payable",
  "function mintReserve(address to, uint32 quantity)",
  `function setPhases(${PHASE}[] next)`,
  "function setPaused(bool isPaused)",
  "function setPayee(address next)",
  "function setAdapter(address next)",
  "function transferOwnership(address newOwner)",
  "function acceptOwnership()",
  "function withdraw()",
  "function close()",
  "function draw(bytes header)",
  "function redraw()",
  "event Purchased(address indexed buyer, uint256 indexed phase, uint256 firstId, uint256 quantity)",
]);

import { parseAbi } from "viem";

export const eventsAbi = parseAbi([
  "event Transfer(address indexed from, address indexed to, uint256 indexed id)",
  "event ConsecutiveTransfer(uint256 indexed firstId, uint256 lastId, address indexed from, address indexed to)",
  "event TransferSingle(address indexed operator, address indexed from, address indexed to, uint256 id, uint256 amount)",
  "event TransferBatch(address indexed operator, address indexed from, address indexed to, uint256[] ids, uint256[] amounts)",
  "event TraitUpdated(bytes32 indexed key, uint256 id, bytes32 word)",
  "event TraitUpdatedRange(bytes32 indexed key, uint256 firstId, uint256 lastId)",
  "event TraitUpdatedRangeUniformValue(bytes32 indexed key, uint256 firstId, uint256 lastId, bytes32 word)",
  "event TraitUpdatedList(bytes32 indexed key, uint256[] ids)",
  "event TraitUpdatedListUniformValue(bytes32 indexed key, uint256[] ids, bytes32 word)",
  "event TraitMetadataURIUpdated()",
  "event DataUpdated(uint256 indexed id, bytes32 oldData, bytes32 newData)",
]);

/** Written out, because the generated bindings exist only after a Solidity build. The last four are Traitkit's own. */
export const gettersAbi = parseAbi([
  "function supportsInterface(bytes4 id) view returns (bool)",
  "function getTraitMetadataURI() view returns (string)",
  "function getTraitValue(uint256 id, bytes32 key) view returns (bytes32)",
  "function getTraitValues(uint256 id, bytes32[] keys) view returns (bytes32[])",
  "function getTraitKeys() view returns (bytes32[])",
  "function getTraitInfo(bytes32 key) view returns ((bytes32 key, uint8 kind, uint8 bits, uint256 min, uint256 max, uint16 changeLimit, bool holderCanUpdate, bool zeroClears), uint256, bool)",
  "function readTraits(uint256[] ids, bytes32[] keys) view returns (bytes, bytes, bytes32[])",
  "function holdsItemsForGood() view returns (bool)",
]);

// Identifiers for the accessor library. They are ASCII letters and digits, so no user's text is ever code.
import { id as hashText } from "ethers";
import { groupBy } from "../../common/batches.js";

const LONGEST_STEM = 48;

/** Keywords, present and announced; built-ins, whose shadowing warns; and a collection's own functions, which win. */
const TAKEN = new Set(
  `abi abstract addmod address after alias anonymous apply as assembly assert at auto blobhash block blockhash bool break
  byte calldata case catch constant constructor continue contract copyof days default define delete do ecrecover else
  emit enum erc7201 error ether event external fallback false final finney for function gasleft gwei hex hours if
  immutable implements import in indexed inline interface internal is keccak256 layout leave let library macro mapping
  match memory minutes modifier msg mulmod mutable new now null of override partial payable pragma private promise public
  pure receive reference relocatable require return returns revert ripemd160 sealed seconds selfdestruct sha256 sha3
  sizeof static storage string struct suicide super supports switch szabo this throw transient true try tx type typedef
  typeof unchecked unicode using var view virtual weeks wei while years Error Panic IGameCollection IGameERC721
  IGameERC1155 UnknownValue InvalidValue adjustTrait approve balanceOf balanceOfBatch burn burnBatch changesLeft
  compareAndSetTrait getApproved getTraitInfo getTraitKeys getTraitValue getTraitValues isApprovedForAll mint mintBatch
  mintWithTraits ownerOf readTraits safeBatchTransferFrom safeTransferFrom setApprovalForAll setTrait setTraitList
  setTraitListUniform setTraitRange setTraitRangeUniform setTraits supportsInterface transferFrom`.split(/\s+/),
);
const NUMBER_TYPE = /^(u?int\d*|bytes\d*|u?fixed(\d+x\d+)?)$/;

/** The words of a text in ASCII: `Épée longue` gives `Epee` and `longue`. None for text with no Latin letter or digit. */
export function asciiWords(text: string): string[] {
  const plain = text
    .normalize("NFKD")
    .replace(/[\p{M}']/gu, "")
    .replace(/([a-z])([A-Z])/g, "$1 $2");
  return plain.match(/[A-Za-z\d]+/g) ?? [];
}

/** `max HP` as `MaxHp`. `lead` goes before a digit, and before a hash where the text has no word. */
export function stemOf(text: string, lead: string): string {
  const words = asciiWords(text.replace(/^-(?=\d)/, "minus "));
  const stem = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase()).join("");
  return /^[A-Z]/.test(stem) ? stem.slice(0, LONGEST_STEM) : lead + (stem.slice(0, LONGEST_STEM) || tagOf(text));
}

/** The name, with an underscore after it if Solidity has a use for it, or it is among `others`. */
export function freeName(name: string, ...others: string[]): string {
  return TAKEN.has(name) || NUMBER_TYPE.test(name) || others.includes(name) ? `${name}_` : name;
}

/**
 * A stem for each item, such that no two have a name in common. All who clash give the plain stem up, so that code which
 * used it fails to compile, and never reaches another's value.
 */
export function distinctStems(
  items: readonly { stem: string; identity: string }[],
  namesOf: (stem: string) => string[] = (stem) => [stem],
): string[] {
  const uses = groupBy(
    items.flatMap(({ stem }) => namesOf(stem)),
    (name) => name,
  );
  return items.map(({ stem, identity }) =>
    namesOf(stem).some((name) => (uses.get(name)?.length ?? 0) > 1) ? `${stem}_${tagOf(identity)}` : stem,
  );
}

function tagOf(text: string): string {
  return `x${hashText(text).slice(2, 10)}`;
}

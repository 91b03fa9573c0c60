import { folderVerb, optional } from "../verb.js";

export default folderVerb(
  "export",
  "Write the folder's tokens, or with --network the chain's, in another system's format",
)
  .addOption(optional("format", "opensea, erc1155, imx, tableland, tip4, nep177, csv, or site for a drop's mint page"))
  .addOption(optional("out", "The folder to write, or for csv a .csv file"))
  .addFlag({ name: "force", description: "Replace an earlier export" })
  .addOption(optional("chainId", "For tableland: the chain of the tables (default 1)"))
  .addOption(optional("tableIds", "For tableland: the ids of the tokens and attributes tables, such as 41,42"))
  .addOption(optional("gateway", "For site: the IPFS gateway from which browsers get the pictures, in place of copies"))
  .setAction(() => import("./action.js"))
  .build();

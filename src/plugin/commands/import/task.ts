import { withReadingFlags } from "../reading-flags.js";
import { optional, verb } from "../verb.js";

export default withReadingFlags(
  verb("import", "Read JSON, CSV or xlsx, infer the traits and write a collection folder"),
)
  .addPositionalArgument({ name: "source", description: "A file, or a folder of JSON files" })
  .addOption(optional("out", "The collection folder to write"))
  .addOption({ name: "standard", description: "erc721, erc721a or erc1155", defaultValue: "erc721" })
  .addOption(optional("name", "The collection's name"))
  .addOption(optional("symbol", "The collection's ticker symbol"))
  .addOption(optional("traits", "Your own ERC-7496 document, in place of an inferred one"))
  .addOption(optional("fixed", 'The traits that nobody can change after the mint: "all", or as "Hat,Eyes"'))
  .addOption(optional("bounds", 'The least and the most that numbers can be, as "Level=1..120,XP=0..1000000"'))
  .addOption(optional("layers", "A folder of art layers, as <Trait>/<Label>.png, from which to draw the pictures"))
  .addOption(optional("layerOrder", 'With --layers: its folders, bottom first, as "Body,Eyes,Hat"'))
  .addOption(optional("finished", "With --layers: a folder of finished images to check the layers against"))
  .addFlag({ name: "keepItems", description: "Let an ERC-1155's items keep their traits when they have no copies" })
  .addFlag({ name: "ipfsLinks", description: "Convert gateway links and ipfs://ipfs/ to plain ipfs:// links" })
  .addFlag({ name: "msDates", description: "Convert dates of 13 digits from milliseconds to seconds" })
  .addFlag({ name: "force", description: "Replace the files of a folder that was edited or launched" })
  .setAction(() => import("./action.js"))
  .build();

import { folderVerb, optional } from "../verb.js";

export default folderVerb("types", "Write TypeScript types and Solidity constants and accessors for the traits")
  .addOption(optional("out", "The folder for the three files; the collection folder if left out"))
  .addOption(optional("name", "The name of the interface, the library and the files, such as HeroTraits"))
  .setAction(() => import("./action.js"))
  .build();

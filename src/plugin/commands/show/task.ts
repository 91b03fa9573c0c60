import { folderVerb, optional } from "../verb.js";

export default folderVerb("show", "Show one token as a marketplace sees it")
  .addPositionalArgument({ name: "id", description: "The token's id" })
  .addOption(optional("image", "A file to which to write the token's picture, such as 7.png"))
  .setAction(() => import("./action.js"))
  .build();

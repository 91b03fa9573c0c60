import { folderVerb } from "../verb.js";

export default folderVerb("show", "Show one token as a marketplace sees it")
  .addPositionalArgument({ name: "id", description: "The token's id" })
  .setAction(() => import("./action.js"))
  .build();

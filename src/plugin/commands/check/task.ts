import { folderVerb } from "../verb.js";

export default folderVerb("check", "Validate a collection folder, without a chain")
  .setAction(() => import("./action.js"))
  .build();

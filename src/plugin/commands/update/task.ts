import { withReadingFlags } from "../reading-flags.js";
import { sendingVerb } from "../verb.js";

export default withReadingFlags(sendingVerb("update", "Apply a file of changes, sending only what differs"))
  .addPositionalArgument({ name: "file", description: "CSV, xlsx or JSON with an id and new values for each token" })
  .setAction(() => import("./action.js"))
  .build();

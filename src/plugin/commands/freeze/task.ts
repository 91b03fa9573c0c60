import { optional, sendingVerb } from "../verb.js";

export default sendingVerb("freeze", "Lock a trait, tokens or the whole collection for good")
  .addOption(optional("trait", "The trait to freeze"))
  .addOption(optional("changes", "With --trait: only lower its limit, to this many changes for each token"))
  .addOption(optional("tokens", "The tokens to freeze: an id, a list (1,5,9) or a range (1-500)"))
  .addFlag({ name: "all", description: "Freeze every trait and how the collection is shown" })
  .addFlag({ name: "yes", description: "Do not ask first" })
  .setAction(() => import("./action.js"))
  .build();

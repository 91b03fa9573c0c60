import { folderVerb, optional } from "../verb.js";

export default folderVerb("audit", "Read everything back, and list where chain and folder differ")
  .addOption({ name: "sample", description: 'How many tokens to read the URI of, or "all"', defaultValue: "200" })
  .addOption(optional("gateway", "An IPFS gateway through which to follow the tokens' links"))
  .addOption(
    optional("ignore", 'Traits whose values are meant to change: "changeable" for all that can, or as "Level,XP"'),
  )
  .setAction(() => import("./action.js"))
  .build();

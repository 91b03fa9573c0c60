import { folderVerb, optional } from "../verb.js";

export default folderVerb("serve", "Serve the collection's metadata API and gallery, kept up to date from the chain")
  .addOption(optional("port", "The port to listen on, or 0 for any that is free (default 7496)"))
  .addOption(optional("host", "The address to listen on, such as 0.0.0.0 for all (default 127.0.0.1)"))
  .addOption(optional("gateway", "An IPFS gateway from which browsers get the images that the folder lacks"))
  .setAction(() => import("./action.js"))
  .build();

import { sendingVerb } from "../verb.js";

export default sendingVerb("roles", "List, grant or revoke roles, or hand the collection over")
  .addVariadicArgument({
    name: "action",
    description:
      "list, grant <role> <address>, revoke <role> <address>, handover <address>, accept or cancel. " +
      "The roles are minter, writer, metadata and writer:<trait>",
    defaultValue: ["list"],
  })
  .setAction(() => import("./action.js"))
  .build();

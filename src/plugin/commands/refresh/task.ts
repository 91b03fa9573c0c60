import { sendingVerb } from "../verb.js";

export default sendingVerb("refresh", "Announce a change that was made outside the contract")
  .addPositionalArgument({
    name: "ids",
    description: "An id, a list (1,5,9) or a range (1-500)",
    defaultValue: "all",
  })
  .setAction(() => import("./action.js"))
  .build();

import { sendingVerb } from "../verb.js";

export default sendingVerb("set", "Change traits of one token, a list or a range")
  .addPositionalArgument({ name: "ids", description: "An id, a list (1,5,9) or a range (1-500)" })
  .addVariadicArgument({ name: "values", description: "One or more of Trait=value" })
  .setAction(() => import("./action.js"))
  .build();

import { sendingVerb } from "../verb.js";

export default sendingVerb("drop", "Show, run or buy from a collection's sale")
  .addVariadicArgument({
    name: "action",
    description: "status, check <address>, buy <quantity>, pause, resume, close or withdraw",
    defaultValue: ["status"],
  })
  .setAction(() => import("./action.js"))
  .build();

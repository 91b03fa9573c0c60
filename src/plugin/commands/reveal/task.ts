import { sendingVerb } from "../verb.js";

export default sendingVerb("reveal", "Wait for a closed drop's chosen block, and draw the seed that shuffles it")
  .setAction(() => import("./action.js"))
  .build();

import type { TaskDefinition } from "hardhat/types/tasks";
import { folderVerb, sendingVerb } from "./verb.js";

export const chainTasks: TaskDefinition[] = [
  sendingVerb("launch", "Deploy, define the traits, mint and load; a second run does only what is missing")
    .addFlag({ name: "acceptWarnings", description: "Launch on a public chain in spite of the warnings of nft check" })
    .addFlag({ name: "relabel", description: "Let labels that are on chain already change their text" })
    .setAction(() => import("../tasks/launch.js"))
    .build(),
  folderVerb("show", "Show one token as a marketplace sees it")
    .addPositionalArgument({ name: "id", description: "The token's id" })
    .setAction(() => import("../tasks/show.js"))
    .build(),
  sendingVerb("set", "Change traits of one token, a list or a range")
    .addPositionalArgument({ name: "ids", description: "An id, a list (1,5,9) or a range (1-500)" })
    .addVariadicArgument({ name: "values", description: "One or more of Trait=value" })
    .setAction(() => import("../tasks/set.js"))
    .build(),
];

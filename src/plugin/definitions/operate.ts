import type { TaskDefinition } from "hardhat/types/tasks";
import { withReadingFlags } from "./reading.js";
import { folderVerb, optional, sendingVerb } from "./verb.js";

export const operateTasks: TaskDefinition[] = [
  withReadingFlags(sendingVerb("update", "Apply a file of changes, sending only what differs"))
    .addPositionalArgument({ name: "file", description: "CSV, xlsx or JSON with an id and new values for each token" })
    .setAction(() => import("../tasks/update.js"))
    .build(),
  sendingVerb("freeze", "Lock a trait, tokens or the whole collection for good")
    .addOption(optional("trait", "The trait to freeze"))
    .addOption(optional("changes", "With --trait: only lower its limit, to this many changes for each token"))
    .addOption(optional("tokens", "The tokens to freeze: an id, a list (1,5,9) or a range (1-500)"))
    .addFlag({ name: "all", description: "Freeze every trait and how the collection is shown" })
    .addFlag({ name: "yes", description: "Do not ask first" })
    .setAction(() => import("../tasks/freeze.js"))
    .build(),
  sendingVerb("roles", "List, grant or revoke roles, or hand the collection over")
    .addVariadicArgument({
      name: "action",
      description:
        "list, grant <role> <address>, revoke <role> <address>, handover <address>, accept or cancel. " +
        "The roles are minter, writer, metadata and writer:<trait>",
      defaultValue: ["list"],
    })
    .setAction(() => import("../tasks/roles.js"))
    .build(),
  sendingVerb("refresh", "Announce a change that was made outside the contract")
    .addPositionalArgument({
      name: "ids",
      description: "An id, a list (1,5,9) or a range (1-500)",
      defaultValue: "all",
    })
    .setAction(() => import("../tasks/refresh.js"))
    .build(),
  folderVerb("audit", "Read everything back, and list where chain and folder differ")
    .addOption({ name: "sample", description: 'How many tokens to read the URI of, or "all"', defaultValue: "200" })
    .addOption(optional("gateway", "An IPFS gateway through which to follow the tokens' links"))
    .setAction(() => import("../tasks/audit.js"))
    .build(),
  folderVerb("types", "Write TypeScript types and Solidity constants for the traits")
    .addOption(optional("out", "The folder for the two files; the collection folder if left out"))
    .addOption(optional("name", "The name of the interface, the library and the files, such as HeroTraits"))
    .setAction(() => import("../tasks/types.js"))
    .build(),
];

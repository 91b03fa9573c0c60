// A command is a folder: task.ts has its flags, and action.ts, which is loaded only when the command runs, its work.
import type { TaskDefinition } from "hardhat/types/tasks";
import auditTask from "./audit/task.js";
import checkTask from "./check/task.js";
import dropTask from "./drop/task.js";
import exportTask from "./export/task.js";
import freezeTask from "./freeze/task.js";
import importTask from "./import/task.js";
import launchTask from "./launch/task.js";
import publishTask from "./publish/task.js";
import refreshTask from "./refresh/task.js";
import relayTask from "./relay/task.js";
import revealTask from "./reveal/task.js";
import rolesTask from "./roles/task.js";
import serveTask from "./serve/task.js";
import setTask from "./set/task.js";
import showTask from "./show/task.js";
import typesTask from "./types/task.js";
import updateTask from "./update/task.js";

export const COMMANDS: TaskDefinition[] = [
  importTask,
  checkTask,
  launchTask,
  dropTask,
  revealTask,
  showTask,
  setTask,
  updateTask,
  freezeTask,
  rolesTask,
  refreshTask,
  auditTask,
  typesTask,
  exportTask,
  publishTask,
  serveTask,
  relayTask,
];

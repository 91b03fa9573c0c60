import { existsSync, readFileSync } from "node:fs";
import hre from "hardhat";
import type { Task } from "hardhat/types/tasks";
import { type Located, type Page, problem } from "./pages.js";

export interface Command {
  line: number;
  verb: string;
  args: string[];
}

/** Every `nft <verb> ...` in the page's shell blocks. */
export function shellCommandsOf(page: Page): Command[] {
  return shellLinesOf(page).flatMap(commandsIn);
}

/** The commands and flags that the plugin does not have, in shell blocks and in the prose's code spans. */
export function checkCommands(page: Page): string[] {
  const { subtasks } = hre.tasks.getTask("nft");
  return [...shellCommandsOf(page), ...page.inlineCode.flatMap(commandsIn)].flatMap(({ line, verb, args }) => {
    const task = subtasks.get(verb);
    if (task === undefined) return problem(page, line, `there is no command "nft ${verb}".`);
    const flags = [...task.options.keys(), ...Object.keys(hre.globalOptions)].map(flagOf);
    return args
      .filter((arg) => arg.startsWith("--"))
      .map((arg) => arg.replace(/=.*/, ""))
      .filter((flag) => !flags.includes(flag))
      .map((flag) => problem(page, line, `"nft ${verb}" has no flag ${flag}.`));
  });
}

// `traitkit init` is no Hardhat task, and Hardhat reads `--help` before it looks for one.
const OTHER_FLAGS = ["--from", "--help"];

/** The flags that stand alone in a code span, as in a table of options, and that no command has. */
export function checkLoneFlags(page: Page): string[] {
  const optionsOf = (task: Task): string[] => [
    ...task.options.keys(),
    ...[...task.subtasks.values()].flatMap(optionsOf),
  ];
  const options = [...[...hre.tasks.rootTasks.values()].flatMap(optionsOf), ...Object.keys(hre.globalOptions)];
  const known = [...options.map(flagOf), ...OTHER_FLAGS];
  return page.inlineCode
    .filter(({ text }) => text.startsWith("--"))
    .flatMap(({ line, text }) =>
      (text.match(/--[a-z][\w-]*/g) ?? [])
        .filter((flag) => !known.includes(flag))
        .map((flag) => problem(page, line, `no command has the flag ${flag}.`)),
    );
}

/** The files given to `tsx` or `hardhat run`, and the scripts given to `npm run`, that the repository lacks. */
export function checkScripts(page: Page): string[] {
  const scripts = ["package.json", "indexer/package.json"].flatMap((path) =>
    Object.keys(JSON.parse(readFileSync(path, "utf8")).scripts),
  );
  return [...shellLinesOf(page), ...page.inlineCode].flatMap(({ line, text }) =>
    [...text.matchAll(/\b(tsx|hardhat run|npm run) +(\w\S*)/g)]
      .filter(([, runner, name]) => !(runner === "npm run" ? scripts.includes(name!) : existsSync(name!)))
      .map(([, , name]) => problem(page, line, `there is no script ${name}.`)),
  );
}

function shellLinesOf(page: Page): Located[] {
  return page.blocks.filter(({ language }) => ["sh", "console"].includes(language)).flatMap(logicalLines);
}

function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** The block's lines without comments. A line that ends in a backslash is joined to the next. */
function logicalLines({ line, text }: Located): Located[] {
  return [...text.matchAll(/(?:\\\n|.)+/g)].map((match) => ({
    line: line + text.slice(0, match.index).split("\n").length - 1,
    text: match[0].replaceAll("\\\n", " ").replace(/(^|\s)#.*/, ""),
  }));
}

function commandsIn({ line, text }: Located): Command[] {
  return [...text.matchAll(/(?:^|\s)nft +([a-z][\w-]*)((?:"[^"]*"|'[^']*'|[^|;&])*)/g)].map(([, verb, rest]) => ({
    line,
    verb: verb!,
    args: (rest!.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((arg) => arg.replace(/["']/g, "")),
  }));
}

import hre from "hardhat";
import { type Located, type Page, problem } from "./pages.js";

export interface Command {
  line: number;
  verb: string;
  args: string[];
}

/** Every `nft <verb> ...` in the page's shell blocks. */
export function shellCommandsOf(page: Page): Command[] {
  return page.blocks
    .filter(({ language }) => ["sh", "console"].includes(language))
    .flatMap(logicalLines)
    .flatMap(commandsIn);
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

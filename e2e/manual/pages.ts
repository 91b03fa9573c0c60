// Reads a Markdown page into the parts that the checks look at, each with its line in the page.
import { readdirSync, readFileSync } from "node:fs";
import GithubSlugger from "github-slugger";
import MarkdownIt from "markdown-it";

export interface Located {
  /** Counted from 1. For a block, the line after its opening fence. */
  line: number;
  text: string;
}

export interface Page {
  /** From the root of the repository. */
  path: string;
  blocks: (Located & { language: string })[];
  inlineCode: Located[];
  links: Located[];
  anchors: string[];
}

export function readManual(): Page[] {
  const docs = readdirSync("docs").filter((name) => name.endsWith(".md"));
  return ["README.md", ...docs.map((name) => `docs/${name}`)].map(readPage);
}

export function readPage(path: string): Page {
  return parsePage(path, readFileSync(path, "utf8"));
}

export function parsePage(path: string, markdown: string): Page {
  const page: Page = { path, blocks: [], inlineCode: [], links: [], anchors: [] };
  const slugger = new GithubSlugger();
  const tokens = new MarkdownIt().parse(markdown, {});
  let line = 1;
  for (const [index, token] of tokens.entries()) {
    // A table's cell has no position, and keeps that of its row.
    if (token.map) line = token.map[0] + 1;
    if (token.type === "fence") page.blocks.push({ line: line + 1, text: token.content, language: token.info.trim() });
    if (token.type === "code_block") page.blocks.push({ line, text: token.content, language: "" });
    const children = token.children ?? [];
    if (tokens[index - 1]?.type === "heading_open") {
      page.anchors.push(slugger.slug(children.map(({ content }) => content).join("")));
    }
    for (const child of children) {
      if (child.type.endsWith("break")) line++;
      if (child.type === "code_inline") page.inlineCode.push({ line, text: child.content });
      const target = child.attrGet("href") ?? child.attrGet("src");
      if (target !== null) page.links.push({ line, text: String(target) });
    }
  }
  return page;
}

export function problem(page: Page, line: number, message: string): string {
  return `${page.path}:${line}: ${message}`;
}

export interface Sample {
  page: Page;
  /** Where the block starts. What is wrong above it belongs to an earlier sample. */
  line: number;
  /** The block after the page's earlier blocks of its language, every line at the number that it has in the page. */
  source: string;
}

export function samplesOf(page: Page, language: string): Sample[] {
  let source = "";
  return page.blocks
    .filter((block) => block.language === language)
    .map(({ line, text }) => {
      source += "\n".repeat(line - source.split("\n").length) + text;
      return { page, line, source };
    });
}

// A block in any other language, or in none, could be a sample that no check sees.
const LANGUAGES = ["ts", "solidity", "sh", "console", "csv", "json", "jsonl", "sql", "mermaid", "text"];

export function checkLanguages(page: Page): string[] {
  return page.blocks
    .filter(({ language }) => !LANGUAGES.includes(language))
    .map(({ line }) => problem(page, line, `mark this block as one of ${LANGUAGES.join(", ")}.`));
}

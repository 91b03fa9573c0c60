import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Fragment } from "ethers";
import { compile } from "../solc.js";
import type { Surface } from "./snapshot.js";

/** What each file under contracts/ declares, and of each contract its ABI and all that a child can use or override. */
export async function contractSurface(root: string): Promise<Surface> {
  const files = readdirSync(join(root, "contracts"), { recursive: true, encoding: "utf8" })
    .map((file) => `contracts/${file.replaceAll("\\", "/")}`)
    .filter((file) => file.endsWith(".sol") && !file.startsWith("contracts/mocks/"))
    .sort();
  const texts = Object.fromEntries(files.map((file) => [`traitkit/${file}`, readFileSync(join(root, file), "utf8")]));
  const { sources, contracts } = await compile(root, texts, {
    outputSelection: { "*": { "": ["ast"], "*": ["abi"] } },
  });
  const declarations = new Map(Object.values(sources).flatMap(({ ast }) => ast.nodes.map((node) => [node.id, node])));

  const surface: Surface = {};
  for (const path of Object.keys(texts)) {
    const { nodes } = sources[path].ast;
    surface[path] = nodes.flatMap(linesOf);
    for (const contract of nodes.filter(({ nodeType }) => nodeType === "ContractDefinition")) {
      const lineage = contract.linearizedBaseContracts.map((id) => declarations.get(id));
      surface[contract.name] = [
        ...contracts[path][contract.name].abi.map(abiLine),
        ...lineage.slice(1).map(({ name }) => `is ${name}`),
        ...inheritedLines(lineage),
      ];
    }
  }
  return surface;
}

function abiLine(entry): string {
  return `abi ${["receive", "fallback"].includes(entry.type) ? entry.type : Fragment.from(entry).format("minimal")}`;
}

/** `lineage` is a contract and its bases, the most derived first. It does not matter which of them declares a member. */
function inheritedLines(lineage): string[] {
  const all = lineage.flatMap(({ nodes }, depth) => nodes.filter(({ kind }) => kind !== "constructor" || depth === 0));
  const visible = all.filter(({ visibility }) => visibility !== "private");
  const overridden = new Set(visible.flatMap((member) => member.baseFunctions ?? member.baseModifiers ?? []));
  const members = visible.filter(({ id }) => !overridden.has(id));
  // One line for all, because one more function to write breaks every child.
  const unwritten = new Set(members.filter(({ implemented }) => implemented === false).map(signatureOf));
  return [...members.flatMap(linesOf), `leaves to a child: ${[...unwritten].sort().join(", ") || "nothing"}`];
}

function linesOf(node): string[] {
  switch (node.nodeType) {
    case "ContractDefinition":
      return [`${node.contractKind} ${node.name}`, ...(node.abstract ? [] : [`${node.name} is not abstract`])];
    case "FunctionDefinition": {
      const { visibility, stateMutability, returnParameters } = node;
      const returns = returnParameters.parameters.length > 0 ? ` returns (${typesOf(returnParameters)})` : "";
      const line = `${signatureOf(node)} ${visibility} ${stateMutability}${returns}`;
      return node.virtual ? [line, `virtual ${signatureOf(node)}`] : [line];
    }
    case "ModifierDefinition":
      return [`modifier ${signatureOf(node)}`, ...(node.virtual ? [`virtual ${signatureOf(node)}`] : [])];
    case "ErrorDefinition":
      return [`error ${signatureOf(node)}`];
    case "EventDefinition":
      return [`event ${signatureOf(node)}`];
    case "VariableDeclaration":
      return [`${node.mutability} ${typeOf(node)} ${node.name}`];
    case "StructDefinition": {
      const fields: string[] = node.members.map((field) => `${typeOf(field)} ${field.name}`);
      // A struct with a mapping is never built or encoded, so a field at its end is an addition.
      const isStorage = fields.some((field) => field.startsWith("mapping"));
      const lengths = isStorage ? fields.map((_, index) => index + 1) : [fields.length];
      return lengths.map((length) => `struct ${node.name} { ${fields.slice(0, length).join("; ")} }`);
    }
    case "EnumDefinition":
      return node.members.map(({ name }, index) => `enum ${node.name}.${name} = ${index}`);
    case "UserDefinedValueTypeDefinition":
      return [`type ${node.name} is ${node.underlyingType.name}`];
    default:
      return [];
  }
}

const signatureOf = (node) => `${node.name || node.kind}(${typesOf(node.parameters)})`;

const typesOf = ({ parameters }) => parameters.map(typeOf).join(",");

/** Without the name of the contract that declares a struct or an enum, which may move to a base. */
function typeOf({ typeDescriptions, storageLocation }): string {
  const type = typeDescriptions.typeString.replace(/\b(struct|enum|contract) |\w+\./g, "");
  return storageLocation === "default" ? type : `${type} ${storageLocation}`;
}

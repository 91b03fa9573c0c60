// Tells, after a build, how much of the size limit each of the user's collections has left.
import type { SolidityHooks } from "hardhat/types/hooks";
import type { CompilerOutput } from "hardhat/types/solidity";
import { SIZE_LIMIT } from "../chain/launch/code-size.js";
import { grouped } from "../common/text.js";
import { QUICK_PROFILE } from "./compiler.js";

interface Definition {
  id: number;
  name: string;
  contractKind?: string;
  linearizedBaseContracts?: number[];
}

/** Where Traitkit's contracts are, and where the user's. In a fork, the user's lie directly in contracts/. */
const AS_PACKAGE = { ours: /^npm\/traitkit@[^/]+\/contracts\//, own: /^project\/(?!.*\.t\.sol$)/ };
const AS_FORK = { ours: /^project\/contracts\/[^/]+\//, own: /^project\/contracts\/[^/]+(?<!\.t)\.sol$/ };

/** The hooks. Only a compiler's output shows what a contract inherits, and only a build whether it is to be quiet. */
export function tellRoomLeft(): Partial<SolidityHooks> {
  const sizes = new Map<string, number>();
  return {
    async invokeSolc(context, compiler, input, config, next) {
      const output = await next(context, compiler, input, config);
      for (const [name, size] of sizesIn(output)) sizes.set(name, size);
      return output;
    },
    async build(context, roots, options, next) {
      sizes.clear();
      const result = await next(context, roots, options);
      if (options?.quiet === true || options?.scope === "tests" || options?.buildProfile === QUICK_PROFILE)
        return result;
      // Coverage adds code of its own.
      if (context.globalOptions.coverage) return result;
      for (const [name, size] of sizes) console.log(roomText(name.slice(name.lastIndexOf(":") + 1), size));
      return result;
    },
  };
}

function roomText(name: string, size: number): string {
  const [left, limit] = [SIZE_LIMIT - size, grouped(SIZE_LIMIT)];
  return left >= 0
    ? `${name} has ${grouped(left)} of ${limit} bytes left.`
    : `${name} is ${grouped(-left)} over the limit of ${limit} bytes. Move rules into a contract that holds a trait's role.`;
}

/** The deployed size of each of the user's contracts that inherits one of ours, by its full name. */
function sizesIn({ sources = {}, contracts = {} }: CompilerOutput): [string, number][] {
  const files = Object.keys(sources);
  const isFork = files.includes("project/contracts/traits/TraitStore.sol");
  const { ours, own } = isFork ? AS_FORK : AS_PACKAGE;
  const definedIn = (file: string): Definition[] =>
    ((sources[file]?.ast as { nodes?: Definition[] } | undefined)?.nodes ?? []).filter(
      ({ contractKind }) => contractKind === "contract",
    );
  const bases = new Set(files.flatMap((file) => (ours.test(file) ? definedIn(file).map(({ id }) => id) : [])));

  return files
    .filter((file) => own.test(file))
    .flatMap((file) =>
      definedIn(file).flatMap(({ name, linearizedBaseContracts = [] }): [string, number][] => {
        const size = (contracts[file]?.[name]?.evm?.deployedBytecode?.object.length ?? 0) / 2;
        return size > 0 && linearizedBaseContracts.some((id) => bases.has(id)) ? [[`${file}:${name}`, size]] : [];
      }),
    );
}

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect } from "chai";
import * as library from "../src/index.js";
import * as plugin from "../src/plugin/index.js";

// Whatever is released must keep working. Add to these lists with care, and take nothing away.
const VALUES = `
  buildBlueprint buildDataTree cancelVoucher decodeConditions decodeValue encodeConditions encodeMintingBlob
  encodeValue ensureFunds explainZoneRevert exportCollection importCollection JsonNumber launchCollection mintSignerOf
  mintSigningText openCollection openProvider openSender openVoucherSigner parseDocument parseJson parseMintingBlob
  protectFill protectOrder publishFolder readFolder ROLES signMintV1 signMintV2 stringifyJson submitVoucher traitKey
  TraitkitError verifyDataProof writeFolder writerRoleOf`;
const TYPES = `
  Amount AnyTraits ClientOptions Collection CollectionClient CollectionConfig Compiled Condition ConditionLists Cursor
  DataProof DataTree Datum DeploymentRecord ExportOptions ExportResult FillOptions FillProtection FollowOptions
  FormatName ImportOptions ImportReport Inputs Job Json JsonObject Launched LaunchOptions MintingBlob MintOptions
  MintRequestV1 MintRequestV2 MintVoucher NamedEvent OrderOptions OrderProtection Page ProviderOptions PublishOptions
  PublishResult Reporter Requirement SaleItem SeaportOrder Sender SenderOptions SignedMint SignedMintV1 SignedMintV2
  SignedVoucher Spent Standard Token TokenId Trait TraitDocument TraitEvent TraitInput TraitValue UpdateOptions
  UpdateVoucher Values VoucherSigner VoucherSignerOptions`;

const wordsOf = (text: string) => text.match(/\w+/g) ?? [];

/** The names in braces, as `type A` or `b`, that a source imports or exports, with the module of each. */
function namesIn(source: string, keyword: "import" | "export"): { name: string; isType: boolean; from: string }[] {
  const statement = new RegExp(`${keyword} (type )?(?:\\w+, )?\\{([^}]*)\\} from ["']([^"']+)["']`, "g");
  return [...source.matchAll(statement)].flatMap(([, allTypes, list, from]) =>
    [...list!.matchAll(/(type )?(\w+)(?: as (\w+))?/g)].map(([, type, name, alias]) => ({
      name: keyword === "export" ? (alias ?? name!) : name!,
      isType: (allTypes ?? type) !== undefined,
      from: from!,
    })),
  );
}

const exportsOf = (path: string) => namesIn(readFileSync(path, "utf8"), "export");

describe("the package's exports", () => {
  it("are the released ones", () => {
    expect(Object.keys(library)).to.have.members(wordsOf(VALUES));
    const types = exportsOf("src/index.ts").filter(({ isType }) => isType);
    expect(types.map(({ name }) => name)).to.have.members(wordsOf(TYPES));
    expect(Object.keys(plugin)).to.have.members(["default", "compilerSettings"]);
  });

  it("include all that the manual and the project template import", () => {
    const shipped = exportsOf("src/bindings/index.ts").filter(({ from }) => !/\/(mocks|examples)\//.test(from));
    const offered: Record<string, string[]> = {
      traitkit: wordsOf(`${VALUES} ${TYPES}`),
      "traitkit/hardhat": Object.keys(plugin),
      "traitkit/bindings": shipped.map(({ name }) => name),
    };
    const files = [
      ...readdirSync(".").filter((file) => file.endsWith(".md")),
      ...["docs", "template"]
        .filter(existsSync)
        .flatMap((dir) => readdirSync(dir, { recursive: true }).map((file) => `${dir}/${file}`)),
    ].filter((file) => /\.(md|ts|sol)$/.test(file));
    const imports = files
      .flatMap((file) => namesIn(readFileSync(file, "utf8"), "import").map((found) => ({ file, ...found })))
      .filter(({ from }) => /^traitkit(\/|$)/.test(from));
    const isOffered = ({ name, from }: { name: string; from: string }) =>
      /^traitkit\/contracts\/(?!mocks)/.test(from)
        ? existsSync(from.replace("traitkit/", ""))
        : offered[from]?.includes(name) === true;

    expect(imports.map(({ name }) => name)).to.include.members(["launchCollection", "DynamicERC721"]);
    expect(imports.filter((found) => !isOffered(found))).to.deep.equal([]);
  });
});

// A user's program. It is type-checked against the installed package's declarations, then run where there is no Hardhat.
import { writeFileSync } from "node:fs";
import {
  decodeValue,
  encodeValue,
  exportCollection,
  importCollection,
  publishFolder,
  readFolder,
  TraitkitError,
  writeFolder,
  type Collection,
} from "traitkit";
import { DynamicERC721__factory, type DynamicERC721 } from "traitkit/bindings";

writeFileSync("pets.csv", "id,name,Kind,Age\n1,Rex,Dog,3\n2,Tom,Cat,5\n3,Bo,Dog,1\n");
await writeFolder("pets", (await importCollection("pets.csv")).collection);
const pets: Collection = await readFolder("pets");
for (const format of ["opensea", "erc1155", "csv", "imx", "tableland", "tip4", "nep177"] as const) {
  await exportCollection(pets, { format, out: `out/${format}` });
}

const age = pets.document.traits.find(({ name }) => name === "Age")!;
const refusal: unknown = await readFolder("missing").catch((error: unknown) => error);
const token: DynamicERC721 = DynamicERC721__factory.connect(`0x${"11".repeat(20)}`);

// These would pass if the declarations had decayed to `any`.
// @ts-expect-error There is no such format.
void (() => exportCollection(pets, { format: "pdf", out: "out" }));
// @ts-expect-error The value is missing.
void (() => token.setTrait(1, age.key));

console.log(
  JSON.stringify({
    tokens: pets.tokens.length,
    age: String(decodeValue(age, encodeValue(age, 7))),
    uri: (await publishFolder("pets")).uri,
    isRefused: refusal instanceof TraitkitError,
    selector: token.interface.getFunction("setTrait").selector,
  }),
);

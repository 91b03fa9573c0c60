import { expect } from "chai";
import { editFolder, folderOf } from "../support/folder.js";
import { newChain } from "../support/launch.js";
import { served, until } from "./rig.js";

describe("what the server shows that the chain does not", () => {
  it("marks a pattern as a placeholder, and tells of an edit until it is launched", async () => {
    const chain = await newChain();
    const dir = await folderOf({ config: { templates: { name: "Hero #{id}" } } });
    const server = await served(dir, chain.signer);
    try {
      expect(await (await server.request("/art/26")).text()).to.include("Placeholder");
      const isEdited = async () => (await server.json("/collection")).unlaunchedEdits === true;
      expect(await isEdited()).to.equal(false);
      await editFolder(dir, ({ config }) => (config.templates.name = "Villain #{id}"));
      await until(isEdited);
      await server.launch();
      await until(async () => !(await isEdited()));
    } finally {
      await server.close().finally(chain.close);
    }
  });
});

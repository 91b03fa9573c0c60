// Version 1 of the manifest, which is all that the first release's renderer reads. Chains hold these, so it never changes.
import { AbiCoder, getBytes } from "ethers";
import { TraitRenderer__factory } from "../../bindings/factories/metadata/TraitRenderer__factory.js";
import type {
  AttributeStruct,
  DocumentStruct,
  ManifestStruct,
  ManifestStructOutput,
  TemplateStruct,
} from "../../bindings/metadata/TraitRenderer.js";
import type { Collection } from "../../collection/collection.js";
import { LINK_FIELDS } from "../../collection/config.js";
import { contractMetadata, interopOf } from "../../collection/metadata.js";
import type { Template } from "../../collection/template.js";
import { stringifyJson } from "../../common/json.js";
import type { Trait } from "../../traits/trait.js";
import { CodeStore } from "./code-store.js";
import { formatOf, labelEntriesOf, shownOf, slotsOf, traitsLinkOf, type Presentation } from "./contents.js";

const abi = TraitRenderer__factory.createInterface();

/** What the first release stores for a collection, by which a launch tells that its folder is unchanged. */
export async function buildAbiPresentation(collection: Collection, renderer: string): Promise<Presentation> {
  const { config, document } = collection;
  const store = new CodeStore(renderer);
  const { hostedUri, traits, fields: shownFields } = shownOf(collection);
  const fields = shownFields.map(({ name, template, ownTexts }) => ({
    name,
    isLink: LINK_FIELDS.includes(name),
    template: templateStruct(template, traits),
    ownTexts: store.addTable(ownTexts),
  }));
  const ownText = new Set(store.chunks.keys());

  const { uri: traitsUri, traitsToPublish } = await traitsLinkOf(collection);
  const stored = (json: unknown, uri = ""): DocumentStruct => ({
    uri,
    chunks: uri === "" ? store.addChunks(Buffer.from(stringifyJson(json))) : [],
  });
  const manifest: ManifestStruct = {
    hostedURI: templateStruct(hostedUri ?? { texts: [], slots: [] }, traits),
    fields,
    attributes: traits.map((trait) => attributeOf(trait, store)),
    interop: interopOf(config),
    collection: stored(contractMetadata(config)),
    traits: stored(document.json, traitsUri),
  };
  const chunks = store.addChunks(getBytes(abi.encodeFunctionResult("readManifest", [manifest])));
  const root = store.add(getBytes(AbiCoder.defaultAbiCoder().encode(["address[]"], [chunks])));
  return { manifest: root, store, ownText, traitsToPublish };
}

/** The pages and chunks that an encoded `Manifest` names, but for those of the collection's JSON. */
export function abiManifestParts(encoded: string): string[] {
  const { fields, attributes, traits } = abi.decodeFunctionResult("readManifest", encoded)[0] as ManifestStructOutput;
  const pages = [
    ...[...fields].flatMap(({ ownTexts }) => [...ownTexts]),
    ...[...attributes].flatMap(({ labels }) => [...labels]),
  ];
  return [...pages.map(({ pointer }) => pointer), ...traits.chunks];
}

function templateStruct(template: Template, attributes: readonly Trait[]): TemplateStruct {
  return { texts: template.texts, slots: slotsOf(template, attributes) };
}

function attributeOf(trait: Trait, store: CodeStore): AttributeStruct {
  return {
    key: trait.key,
    format: formatOf(trait),
    decimals: trait.decimals,
    traitType: trait.traitType,
    displayType: trait.displayType ?? "",
    maxValue: trait.displayMax?.value ?? "",
    labels: store.addTable(labelEntriesOf(trait)),
  };
}

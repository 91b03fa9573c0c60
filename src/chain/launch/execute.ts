import { ZeroAddress, type Provider } from "ethers";
import { BlueprintDecoder__factory } from "../../bindings/factories/minting/BlueprintDecoder__factory.js";
import { DynamicERC721__factory } from "../../bindings/factories/presets/DynamicERC721__factory.js";
import { mapConcurrently } from "../../common/batches.js";
import { deployOnce } from "../../rpc/deployer.js";
import { singleCall, type Job, type Sender } from "../../rpc/sender/job.js";
import { Tally } from "../../rpc/sender/spending.js";
import { collectionAbi, collectionAt } from "../contracts.js";
import type { Deployed, DeploymentRecord } from "../deployment-record.js";
import type { HistoryOptions } from "../history.js";
import { planRefresh } from "../operate/refresh.js";
import { blueprintFields } from "../presentation/blueprint.js";
import { CodeStore } from "../presentation/code-store.js";
import { buildPresentation } from "../presentation/manifest.js";
import { DECK_STEPS, deckJobs } from "./deck-jobs.js";
import { deploymentOf, type Deployment } from "./deployment.js";
import { itemJobs } from "./item-plan.js";
import { storeJob, tokenJobs, traitJobs } from "./jobs.js";
import { hashOfPhase } from "./phase-changes.js";
import type { LaunchPlan } from "./plan.js";
import { layoutOf } from "./recorded.js";
import { phasesFor, saleDeployment, saleJobs } from "./sale-jobs.js";
import type { SalePlan } from "./sale-plan.js";
import { announcedUriOf, hostedDocumentOf } from "./settings-plan.js";

/** So little of the tokens' own text goes with the labels: a line of its own in the bill is not worth a transaction. */
const LITTLE_TEXT_BYTES = 1024;

type Part = "token" | "renderer" | "painter" | "sale";

/** How to read logs, and where, if the chain of the launch serves none. */
type LogSource = HistoryOptions & { provider?: Provider };

export interface Execution {
  record: DeploymentRecord;
  tally: Tally;
  /** Where the trait document has to be published, if it is too large for the chain. */
  traitsToPublish?: string;
}

/** Carries a plan out. Tokens come last, so that each has its JSON from the moment that it exists. */
export function executeLaunch(
  plan: LaunchPlan,
  sender: Sender,
  provider: Provider,
  save: (record: DeploymentRecord) => Promise<void>,
  history: LogSource = {},
): Promise<Execution> {
  return new Launch(plan, sender, provider, save, history).run();
}

class Launch {
  readonly #tally = new Tally();
  #record: LaunchPlan["record"];

  constructor(
    private readonly plan: LaunchPlan,
    private readonly sender: Sender,
    private readonly provider: Provider,
    private readonly save: (record: DeploymentRecord) => Promise<void>,
    private readonly history: LogSource,
  ) {
    this.#record = { ...plan.record, ...plan.settings.settled, proposed: undefined };
  }

  async run(): Promise<Execution> {
    const { plan } = this;
    const { deployRenderer, present, decode, royalty, reannounce, announceDocument } = plan.settings;
    const token = await this.#deploy("token", plan.deployToken);
    await this.#remember({ meanings: plan.traits.meanings });
    const defining = traitJobs(plan, token);
    for (const job of defining) await this.#run(job);
    if (defining.length > 0) await this.#remember({ layout: layoutOf(plan.traits) });

    const renderer = await this.#deploy("renderer", deployRenderer);
    const traitsToPublish = present ? await this.#present(token, renderer) : undefined;
    if (announceDocument === true) await this.#announceDocument(token);
    if (reannounce === true) await this.#reannounce();
    await this.#remember({ announcedUri: announcedUriOf(plan.collection) });
    if (decode) await this.#setDecoder(token, renderer);
    if (royalty !== undefined) {
      const data = collectionAbi.encodeFunctionData("setRoyalty", [royalty.receiver, royalty.basisPoints]);
      await this.#run(singleCall("Settings", token, data));
      await this.#remember({ royalty });
    }

    const { chunks, attaching } = deckJobs(plan.deck, token, renderer);
    await this.#store(DECK_STEPS.store, chunks, renderer);
    const { keeping, capping } = itemJobs(plan.items, token);
    for (const job of [...keeping, ...attaching, ...tokenJobs(plan, token), ...capping]) await this.#run(job);
    if (plan.sale !== undefined) await this.#openSale(plan.sale, token);
    return { record: this.#record as DeploymentRecord, tally: this.#tally, traitsToPublish };
  }

  async #openSale(plan: SalePlan, token: string): Promise<void> {
    const phases = phasesFor(plan, token);
    const sale = await this.#deploy("sale", saleDeployment(plan, token, this.plan.account, phases));
    const { payee, adapter } = plan.wanted;
    const saleTerms = { phases: phases.map(hashOfPhase), payee, adapter };
    // Once the deck is sealed, a run tells by this what is still to be set.
    if (plan.seal) await this.#remember({ saleTerms: { ...saleTerms, adapter: ZeroAddress } });
    for (const job of saleJobs(this.plan, plan, token, sale)) await this.#run(job);
    await this.#remember({ saleTerms });
  }

  async #present(token: string, renderer: string): Promise<string | undefined> {
    const { collection } = this.plan;
    const painter = collection.painting && (await this.#deploy("painter", this.plan.settings.deployPainter));
    const { manifest, store, ownText, art, traitsToPublish } = await buildPresentation(collection, renderer, {
      painter,
    });
    await this.#store(
      "Storing layers",
      [...store.chunks].filter(([pointer]) => art?.has(pointer)),
      renderer,
    );
    const chunks = [...store.chunks].filter(([pointer]) => art?.has(pointer) !== true);
    const text = chunks.filter(([pointer]) => ownText.has(pointer));
    const isApart = text.reduce((sum, [, data]) => sum + data.length, 0) > LITTLE_TEXT_BYTES;
    const labels = chunks.filter(([pointer]) => !(isApart && ownText.has(pointer)));
    await this.#store("Storing labels and templates", labels, renderer);
    if (isApart) await this.#store("Storing tokens' own text", text, renderer);
    await this.#setPresentation(token, renderer, manifest, collection.config.metadata.mode === "hosted");
    await this.#remember({ manifest, hostedDocument: hostedDocumentOf(collection) });
    return traitsToPublish;
  }

  /** Setting the presentation that the contract has changes nothing, and emits `TraitMetadataURIUpdated`. */
  async #announceDocument(token: string): Promise<void> {
    const { renderer, manifest, hosted } = await collectionAt(token, this.provider).presentation();
    await this.#setPresentation(token, renderer, manifest, hosted);
    await this.#remember({ hostedDocument: hostedDocumentOf(this.plan.collection) });
  }

  async #setPresentation(token: string, renderer: string, manifest: string, isHosted: boolean): Promise<void> {
    const data = collectionAbi.encodeFunctionData("setPresentation", [renderer, manifest, isHosted]);
    await this.#run(singleCall("Settings", token, data));
  }

  async #reannounce(): Promise<void> {
    const { account, collection } = this.plan;
    const options = { ...this.history, tokens: collection.tokens };
    const { provider = this.provider } = this.history;
    const { jobs } = await planRefresh(undefined, this.#record as DeploymentRecord, provider, account, options);
    for (const job of jobs) await this.#run(job);
  }

  async #setDecoder(token: string, renderer: string): Promise<void> {
    const { collection } = this.plan;
    let decoder: Deployed | undefined;
    if (collection.config.blueprint !== undefined) {
      const store = new CodeStore(renderer);
      const { fields } = blueprintFields(collection, store);
      await this.#store("Storing labels and templates", [...store.chunks], renderer);
      decoder = await this.#create(
        "blueprintDecoder",
        deploymentOf("BlueprintDecoder", BlueprintDecoder__factory, [fields]),
      );
    }
    const data = DynamicERC721__factory.createInterface().encodeFunctionData("setBlueprintDecoder", [
      decoder?.address ?? ZeroAddress,
    ]);
    await this.#run(singleCall("Settings", token, data));
    await this.#remember({ blueprintDecoder: decoder });
  }

  /** A chunk's address follows from its content, so one that has code is stored already. */
  async #store(label: string, chunks: [pointer: string, data: Uint8Array][], renderer: string): Promise<void> {
    const missing = await mapConcurrently(chunks, 8, async ([pointer, data]) =>
      (await this.provider.getCode(pointer)) === "0x" ? [data] : [],
    );
    await this.#run(storeJob(label, missing.flat(), renderer));
  }

  /** The address of the contract that `deployment` makes, or without one of that in the record. */
  async #deploy(part: Part, deployment: Deployment | undefined): Promise<string> {
    const deployed = deployment === undefined ? (this.#record[part] as Deployed) : await this.#create(part, deployment);
    await this.#remember({ [part]: { ...deployed, pending: undefined } });
    return deployed.address;
  }

  /** Deploys, and leaves a contract that is the account's own in the record as pending. */
  async #create(part: Part | "blueprintDecoder", deployment: Deployment): Promise<Deployed> {
    const { data, contract, constructorArguments, codeHash, isShared, cloneOf } = deployment;
    const implementation = cloneOf && {
      address: await this.#share(`Deploying the shared ${contract}`, cloneOf),
      constructorArguments: cloneOf.constructorArguments,
    };
    const details = { contract, constructorArguments, codeHash, ...(implementation && { implementation }) };
    const label = `${cloneOf === undefined ? "Deploying" : "Cloning"} ${contract}`;
    if (isShared === true) return { ...details, address: await this.#share(label, deployment) };
    let address = "";
    const spent = await this.sender.deploy(label, data, (expected) => {
      address = expected;
      return this.#remember({ [part]: { ...details, address, pending: true } });
    });
    this.#tally.add(label, spent);
    return { ...details, address };
  }

  async #share(label: string, deployment: Deployment): Promise<string> {
    const { address, spent } = await deployOnce(deployment, this.sender, this.provider, label);
    this.#tally.add(label, spent);
    return address;
  }

  async #run(job: Job): Promise<void> {
    this.#tally.add(job.label, await this.sender.run(job));
  }

  async #remember(changes: Partial<DeploymentRecord>): Promise<void> {
    this.#record = { ...this.#record, ...changes };
    await this.save(this.#record as DeploymentRecord);
  }
}

import { optional, sendingVerb } from "../verb.js";

export default sendingVerb("launch", "Deploy, define the traits, mint and load; a second run does only what is missing")
  .addFlag({ name: "acceptWarnings", description: "Launch on a public chain in spite of the warnings of nft check" })
  .addFlag({ name: "relabel", description: "Let labels that are on chain already change their text" })
  .addOption(optional("maxMints", "The most tokens to mint in one transaction"))
  .addFlag({ name: "skipRefused", description: "Where an owner cannot receive its token, mint the others" })
  .addFlag({ name: "clone", description: "Deploy a clone of the preset: cheaper to launch, a little dearer to call" })
  .setAction(() => import("./action.js"))
  .build();

/** Why nobody can buy at a stage. */
export const STOPPED = {
  "sold out": "every token is sold",
  closed: "the sale is closed",
  ended: "the sale's last phase has ended",
  preparing: "the sale opens once its launch is finished, and the team's reserve is minted",
  paused: "the sale is paused",
};

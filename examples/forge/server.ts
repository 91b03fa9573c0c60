import { createServer, type Server } from "node:http";
import type { Signer } from "ethers";
import { openCollection, TraitkitError } from "traitkit";
import type { ForgeTraits } from "./ForgeTraits.js";

const HERO = 5n;
const QUEST = { xp: 50, loot: [1n, 3n] };

/** `POST /quests/<player>` rewards a finished quest. It trusts its caller, so keep it on loopback, behind your game. */
export async function questServer(dir: string, signer: Signer): Promise<Server> {
  const items = await openCollection<ForgeTraits>(dir, signer);

  async function reward(player: string): Promise<{ xp: number }> {
    if ((await items.balanceOf(player, HERO)) === 0n) throw new TraitkitError(`${player} has no hero.`);
    const { value: xp } = await items.adjust(HERO, "XP", QUEST.xp);
    await items.mintMany(QUEST.loot.map((id) => ({ to: player, id })));
    return { xp };
  }

  return createServer(({ method, url = "" }, response) => {
    const player = /^\/quests\/(\w+)$/.exec(url)?.[1];
    if (method !== "POST" || player === undefined) return void response.writeHead(404).end();
    reward(player).then(
      (result) => response.end(JSON.stringify(result)),
      (error: unknown) => {
        const isRefusal = error instanceof TraitkitError;
        if (!isRefusal) console.error(error);
        response.writeHead(isRefusal ? 400 : 500).end(isRefusal ? error.message : "");
      },
    );
  });
}

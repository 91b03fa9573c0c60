import { expect } from "chai";
import { expectHistoryEqualsChain, expectTablesEqualChain } from "./compare.js";
import { newPlayer } from "./play.js";
import { newDatabase, psql, startIndexer, type Env, type Indexer } from "./process.js";
import { DOCUMENTS, newWorld, type Standard, type World } from "./world.js";

const SEED = process.env.SEED ?? "1";

describe(`the indexer after a random run (seed ${SEED})`, function () {
  this.timeout(600_000);
  let world: World;
  let indexer: Indexer;

  afterEach(async () => {
    await indexer?.stop();
    await world.node.close();
  });

  for (const standard of ["erc721", "erc721a", "erc1155", "slots"] satisfies Standard[]) {
    it(`has tables equal to the chain through reorganisations and a restart: ${standard}`, async () => {
      world = await newWorld(standard);
      const player = newPlayer(world, `${SEED} ${standard}`);
      const env: Env = { RPC_URL: world.node.url, CONTRACT: world.address, ...newDatabase() };
      const first = await world.head();

      // Blocks more than 30 deep are backfilled, and the rest followed live: two ways of writing in Ponder.
      await player.play(10);
      await world.publish(DOCUMENTS[1]!);
      await player.play(4);
      for (let block = 0; block < 30; block++) await world.node.rpc("evm_mine");
      indexer = await startIndexer(env);
      await player.play(4);
      await expectTablesEqualChain(indexer, world);

      // Half way: it indexes blocks, stops, and finds on its return that they have been replaced.
      let rewind = await world.mark();
      await player.play(3);
      await indexer.reach(await world.head());
      if (env.DATABASE_URL !== undefined && (standard === "erc721" || standard === "slots")) {
        await player.play(1);
        await indexer.stop("SIGKILL");
        // Saves the 25 seconds for which Ponder would wait to be sure that the killed process is gone.
        psql(env, `update ${env.DATABASE_SCHEMA}._ponder_meta set value = value || '{"heartbeat_at": 0}'`);
      } else {
        await indexer.stop();
      }
      await rewind();
      indexer = await startIndexer(env);
      await player.play(4);
      await expectTablesEqualChain(indexer, world);
      expect(indexer.output()).to.contain("Detected crash recovery");

      // A reorganisation while it runs, which also takes back a change of the document.
      rewind = await world.mark();
      await player.play(3);
      await world.publish(DOCUMENTS[2]!);
      await expectTablesEqualChain(indexer, world);
      const lostHead = await world.head();
      await rewind();
      while ((await world.head()) <= lostHead || player.untried.size > 0) await player.play(1);
      await player.play(4);
      await expectTablesEqualChain(indexer, world);
      expect(indexer.output()).to.contain("Reorged block");

      const logs = await world.node.provider.getLogs({ address: world.address, fromBlock: first });
      const blocks = [...new Set(logs.map((log) => log.blockNumber))];
      // Reading a past state is slow, most of all from the plain contract, so only some blocks are replayed.
      await expectHistoryEqualsChain(
        indexer,
        world,
        blocks.filter((_, at) => at % (world.isOurs ? 2 : 7) === 0),
      );
    });
  }
});

// A user's program on viem. It has no cast, and each line that expects an error must have one.
import type { Signer } from "ethers";
import { createWalletClient, type EIP1193Provider, type Hex, hexToBigInt, http, publicActions, toHex } from "viem";
import { hardhat } from "viem/chains";
import { erc721Abi } from "../../src/abis/index.js";
import { openCollectionAt, ROLES, traitKey } from "../../src/browser.js";
import * as kit from "../../src/index.js";

export async function levelUp(url: string, collection: string) {
  const client = createWalletClient({ chain: hardhat, transport: http(url) }).extend(publicActions);
  const [account] = await client.getAddresses();
  const heroes = await openCollectionAt(collection, client);
  const contract = { address: heroes.address, abi: erc721Abi, account };
  const level = traitKey("Level");

  await client.writeContract({ ...contract, functionName: "setTrait", args: [1n, level, toHex(7, { size: 32 })] });
  const hash = await client.writeContract({ ...contract, functionName: "adjustTrait", args: [1n, level, 2n] });
  await client.waitForTransactionReceipt({ hash });
  const word = await client.readContract({ ...contract, functionName: "getTraitValue", args: [1n, level] });
  const owner = await client.readContract({ ...contract, functionName: "ownerOf", args: [1n] });
  const isAdmin: boolean = await client.readContract({
    ...contract,
    functionName: "hasRole",
    args: [ROLES.admin, owner],
  });
  const { value } = await heroes.adjust(1n, "Level", 1);

  const mistakes = () => [
    // @ts-expect-error The function is misspelled.
    client.readContract({ ...contract, functionName: "getTraitValeu", args: [1n, level] }),
    // @ts-expect-error A name is not a key.
    client.readContract({ ...contract, functionName: "getTraitValue", args: [1n, "Level"] }),
  ];
  return { found: { level: hexToBigInt(word), isAdmin, value }, mistakes };
}

export async function resultsAreHex(signer: Signer, wallet: EIP1193Provider, text: string): Promise<Hex[]> {
  const heroes = await openCollectionAt(text, wallet);
  const { address, record } = await kit.launchCollection(text, signer);
  const order = await kit.protectOrder(signer, { zone: text, items: [] });
  const signed = await (await kit.openVoucherSigner(text, signer)).signMint(text, 1n, {});
  const tree = kit.buildDataTree([]);
  const hex: Hex[] = [address, record.token.address, order.zone, order.zoneHash, order.extraData, tree.root];
  hex.push(signed.contract, signed.signature, signed.voucher.to, ...signed.voucher.values, ...tree.prove(text)[2]);
  hex.push(kit.writerRoleOf(text), ...heroes.document.traits.map(({ key }) => key));
  for await (const page of heroes.follow()) {
    for (const event of page.type === "events" ? page.events : []) {
      hex.push(event.transactionHash, ...(event.type === "transfer" ? [event.from, event.to] : []));
    }
  }
  await kit.submitVoucher(signed, signer);
  return hex;
}

/** As a program for the first release has it: hex is `string`, in arguments and in the objects that it builds. */
export async function stringsStillDo(signer: Signer, text: string, old: kit.SignedVoucher, launched: kit.Launched) {
  const parsed = kit.parseDocument(kit.parseJson(text));
  const traits: kit.Trait[] = parsed.traits.map((trait) => ({ ...trait, key: text }));
  const document: kit.TraitDocument = { json: parsed.json, traits };
  const heroes: kit.CollectionClient<kit.AnyTraits> = await kit.openCollection(text, signer, { document });
  await heroes.mint(text, 1n, {});
  const condition: kit.Condition = { token: text, comparison: "eq", traitKey: text, value: text };
  const lists: kit.ConditionLists = kit.decodeConditions(
    kit.encodeConditions({ offerer: [condition] }).extraData + text,
  );
  const parameters = { zone: text, zoneHash: text, orderType: 2, offer: [] };
  const fill: kit.FillProtection = await kit.protectFill(signer, { parameters }, { zone: text, recipient: text });
  const server: kit.VoucherSigner = await kit.openVoucherSigner(text, signer, { document });
  await kit.submitVoucher({ ...old, contract: text, signature: text }, signer);
  const results: kit.Launched[] = [await kit.launchCollection(text, signer), { ...launched, address: text }];
  const trees: kit.DataTree[] = [kit.buildDataTree([]), { root: text, prove: () => [text, text, [text]] }];
  const position = { block: 1, logIndex: 0, transactionHash: text };
  const events: kit.NamedEvent<kit.AnyTraits>[] = [
    { type: "transfer", from: text, to: text, id: 1n, amount: 1n, ...position },
  ];
  const pages: AsyncGenerator<kit.Page<kit.NamedEvent<kit.AnyTraits>>> = heroes.follow();
  return [lists, fill, server, results, trees, events, pages, kit.verifyDataProof(text, text, text, [text])];
}

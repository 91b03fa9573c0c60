import { createCipheriv, createHash } from "node:crypto";

/** The bytes from which IPIP-499's vectors are made: the ChaCha20 keystream whose key is the hash of `seed`. */
export function keystream(seed: string, length: number): Buffer {
  const key = createHash("sha256").update(seed).digest();
  return createCipheriv("chacha20", key, Buffer.alloc(16)).update(Buffer.alloc(length));
}

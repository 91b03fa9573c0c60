/** The text in a `data:` URI, base64 or not. Undefined for any other URI. */
export function dataUriText(uri: string): string | undefined {
  const [head, parameters = ""] = /^data:([^,]*),/i.exec(uri) ?? [];
  if (head === undefined) return undefined;
  const body = uri.slice(head.length);
  if (/;base64$/i.test(parameters)) return Buffer.from(body, "base64").toString();
  // Contracts often write plain JSON here, in which a percent sign is not always an escape.
  return body.replace(/(%[0-9a-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString());
}

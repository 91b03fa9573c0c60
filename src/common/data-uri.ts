/** The text in a `data:` URI, base64 or not. Undefined for any other URI. */
export function dataUriText(uri: string): string | undefined {
  const [head, parameters = ""] = /^data:([^,]*),/i.exec(uri) ?? [];
  if (head === undefined) return undefined;
  const body = uri.slice(head.length);
  if (/;base64$/i.test(parameters)) return Buffer.from(body, "base64").toString();
  // Contracts often write plain JSON here, in which a percent sign is not always an escape.
  return percentDecoded(body);
}

/** The text that a part of a URI stands for. A percent sign that starts no valid escape stands for itself. */
export function percentDecoded(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString());
}

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** The text in a `data:` URI, base64 or not. Undefined for any other URI. */
export function dataUriText(uri: string): string | undefined {
  const [head, parameters = ""] = /^data:([^,]*),/i.exec(uri) ?? [];
  if (head === undefined) return undefined;
  const body = uri.slice(head.length);
  if (/;base64$/i.test(parameters)) return base64Decoded(body);
  // Contracts often write plain JSON here, in which a percent sign is not always an escape.
  return percentDecoded(body);
}

/** The text that a part of a URI stands for. A percent sign that starts no valid escape stands for itself. */
export function percentDecoded(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (escapes) =>
    utf8.decode(Uint8Array.from(escapes.slice(1).split("%"), (digits) => parseInt(digits, 16))),
  );
}

/** Takes either alphabet, with or without padding and line breaks, as `atob` alone does not. */
function base64Decoded(body: string): string {
  const digits = body
    .replace(/=.*/s, "")
    .replaceAll("-", "+")
    .replaceAll("_", "/")
    .replace(/[^A-Za-z\d+/]/g, "");
  const binary = atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return utf8.decode(bytes);
}

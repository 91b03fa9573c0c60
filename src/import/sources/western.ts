/** The accented letters of French, German, Spanish, Portuguese, Italian, Swedish and Finnish, Danish and Norwegian. */
const ALPHABETS = ["àâæçéèêëîïôûùüÿœ", "äöüßé", "áéíóúüñ", "áàâãçéêíóôõúü", "àèéìòù", "åäöé", "æøåé"];
/** The same bytes are the same letters in the Central European and the Turkish code page, so no language is needed. */
const SHARED = "áâäçéëíîóôöúüß";
/** Icelandic and Faroese. Turkish letters read as their ð, ý and þ, so a text must also have their accents. */
const INSULAR = "áðéíóúýþæöø";

const SIGNS = /[‘’‚“”„‹›–—…•·€™©®°×÷±§‰¢´«»¡\u00a0\u00ad]|¿(?=\p{Lu})/gu;
/** Signs whose bytes are letters in Central Europe, where they stand as signs do. */
const PLACED_SIGNS =
  /(?<!\p{L})[£¥½¼¾²³¹ºª](?!\p{L})|(?<=\b[ck]?m)[²³](?!\p{L})|(?<=\b[nmd]\.?)[ºª](?!\p{L})|µ(?=[mgls]\b)|(?<!\p{L})¿(?=.*\?)/giu;
/** What Czech, Polish and Hungarian letters turn into, where no Western spelling has them. */
const MISSPELT = /õ(?!e)|è[aeiouy]|[ìù]\p{L}|œ(?![cuidsnlt])|ñ(?![aeiouáéíóú])|\P{ASCII}{4}|^\P{ASCII}{3}$/u;

/**
 * The words of a text, decoded as Windows-1252, that no Western language spells so. Each word is judged alone, because
 * one sheet may hold José and Søren. Statistical detectors need more accented letters than a sheet has.
 */
export function foreignWords(text: string): string[] {
  const plain = text.replace(PLACED_SIGNS, " ").replace(SIGNS, " ");
  const words = new Set(plain.match(/[a-zA-Z\u0080-\uffff]+/g)?.filter((word) => /\P{ASCII}/u.test(word)));
  const isInsular = /[ðþ]/i.test(plain) && /[áéíóúæ]/i.test(plain);
  const alphabets = [...ALPHABETS, SHARED, ...(isInsular ? [INSULAR] : [])];
  return [...words].filter((word) => {
    const lower = word.toLowerCase();
    const letters = lower.match(/\P{ASCII}/gu) ?? [];
    return MISSPELT.test(lower) || !alphabets.some((alphabet) => letters.every((letter) => alphabet.includes(letter)));
  });
}

/** A name as it looks on a page, which hides runs of spaces and invisible characters. Keyboards curl quotes unasked. */
export function asShown(name: string): string {
  return name
    .normalize('NFKC')
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/[‘’]/g, "'")
    .replace(/[“”„]/g, '"')
    .replace(/\p{Dash}/gu, '-')
    .trim();
}

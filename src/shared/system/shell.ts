/** A word of a command that is printed for a person to paste. */
export function shellQuote(word: string, platform = process.platform): string {
  if (/^[\w@+=:,./-]+$/.test(word)) return word;
  return platform === 'win32' ? `"${word.replaceAll('"', '""')}"` : `'${word.replaceAll("'", `'\\''`)}'`;
}

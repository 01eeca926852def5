const PLAIN_IMPORT = /\b(?:from|import)\s*(['"])([^'"\\\s()]+)\1|\b(?:require|import)\((['"])([^'"\\\s()]+)\3\)/g;
const OTHER_IMPORT = /\brequire\b|\bimport\s*[(.'"/]|\bfrom\s*(?:['"]|\/[/*])/;

/**
 * A file's specifiers, read without parsing it, which is many times quicker. It may give some that are only in a
 * comment or a type. Undefined where there could be others, or where `mayNameFile` says so of the rest of the text.
 */
export function skim(source: string, mayNameFile: (text: string) => boolean): string[] | undefined {
  const specifiers: string[] = [];
  const rest = source.replace(PLAIN_IMPORT, (_match, _quote, stated, _callQuote, called) => {
    specifiers.push(stated ?? called);
    return ';';
  });
  return OTHER_IMPORT.test(rest) || mayNameFile(rest) ? undefined : specifiers;
}

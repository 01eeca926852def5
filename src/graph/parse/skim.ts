// Reads a file's imports without parsing it, which is many times faster. `import { a } from './a'` gives `['./a']`.

const PLAIN_IMPORT = /\b(?:from|import)\s*(['"])([^'"\\\s()]+)\1|\b(?:require|import)\((['"])([^'"\\\s()]+)\3\)/g;
const OTHER_IMPORT = /\brequire\b|\bimport\s*[(.'"/]|\bfrom\s*(?:['"]|\/[/*])/;

/** May include specifiers in comments and types. Undefined where some could be missed, or the text `mayNameFile`. */
export function skim(source: string, mayNameFile: (text: string) => boolean): string[] | undefined {
  const specifiers: string[] = [];
  const rest = source.replace(PLAIN_IMPORT, (_match, _quote, stated, _callQuote, called) => {
    specifiers.push(stated ?? called);
    return ';';
  });
  return OTHER_IMPORT.test(rest) || mayNameFile(rest) ? undefined : specifiers;
}

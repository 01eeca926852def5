// Text that was pasted from a web page or a chat has these, and no editor shows them.
const NO_BREAK_SPACE = /[\u00A0\u2007\u202F]/;

/** To add to the refusal of some text: where it has a no-break space, a sentence that says so. */
export function noBreakHint(text: unknown): string {
  const [found] = (typeof text === 'string' && NO_BREAK_SPACE.exec(text)) || [];
  const code = found?.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  return code ? ` It has a no-break space (U+${code}); delete that, or type a plain space.` : '';
}

// The files that are not source code, and yet lead to other files.

import { ANY_TEXT } from '../../../playwright/layout/narrow-config.js';
import { contentOf } from '../../../shared/system/files.js';
import { IS_PATH, IS_URL } from './text.js';

const POINTERS: Record<string, RegExp> = {
  har: /"_file"\s*:\s*"([^"]+)"/g,
  html: /\b(?:src|href)\s*=\s*["']?\/?([^"'\s>]+)/g,
  sh: /^[ \t]*([^#\s].*)/gm,
};

/** Whether a change to another file can reach those who use this one. */
export function leadsFurther(file: string): boolean {
  return /\.([cm]?[jt]sx?|har|html|sh)$/.test(file);
}

/** The paths and commands in a file, as a string of code would hold them. */
export function pointersIn(file: string): string[] {
  const kind = file.slice(file.lastIndexOf('.') + 1);
  const pattern = Object.hasOwn(POINTERS, kind) ? POINTERS[kind] : undefined;
  if (!pattern) return [];
  const found = [...(contentOf(file) ?? '').matchAll(pattern)].map(([, text = '']) => text);
  if (kind === 'sh') return found.map((line) => `${line.replace(/\$(\{[^}]*\}|\([^)]*\)|\w+)/g, ANY_TEXT)} `);
  return found.map((text) => (kind === 'har' ? IS_PATH : IS_URL) + text);
}

// Tells documentation from content. `docs/setup.md` is for people, and `content/posts/hello.md` is a page of the app.

import path from 'node:path';
import { memoize } from '../../shared/memoize.js';
import { contentOf, isFile } from '../../shared/system/files.js';
import { ancestorsOf, isWithin } from '../../shared/system/paths.js';
import type { Inputs } from '../inputs.js';
import { matcherOf } from '../patterns.js';

const USUAL_NAME = /(^|\/)(readme|changelog|contributing|licen[cs]e|notice)\b[^/]*$/i;
const TOOL_FOLDER = /(^|\/)\.[^/]+\//;
const DOCS_FOLDER = /(^|\/)(docs?|documentation)\//;
const APP_FOLDER = /(^|\/)(src|app|pages|content|public|static)\//;
const SITE_GENERATOR =
  /\b(vitepress|vuepress|docusaurus|docsify|astro|nextra|fumadocs|eleventy|gatsby|rspress|nuxt\/content|mkdocs|sphinx|hugo|jekyll|antora|mdbook)\b/;

/**
 * Gives the function that finds the default skip pattern which a file matches. Where untraced files are more than a
 * warning, the file must also be named or placed as documentation is.
 */
export function documentationFinder({ suite, settings, sources }: Inputs): (file: string) => string | undefined {
  const patternOf = matcherOf(settings.skipUnlessTied);
  if (settings.untraced === 'warn') return patternOf;
  const manifestIn = (dir: string): string => path.join(dir, 'package.json');
  const isInSite = memoize((dir: string): boolean => {
    const manifests = ancestorsOf(dir).filter((folder) => isWithin(suite.root, folder));
    const texts = [...suite.webServers.map(({ command }) => command), ...manifests.map(manifestIn).map(contentOf)];
    return SITE_GENERATOR.test(texts.join('\n'));
  });

  function isForPeople(file: string): boolean {
    const [name, dir] = [sources.nameOf(file), path.dirname(file)];
    if (USUAL_NAME.test(name) || TOOL_FOLDER.test(name)) return true;
    const isAtTop = dir === suite.root || isFile(manifestIn(dir));
    if (isAtTop && /^[A-Z_-]+\./.test(path.basename(file))) return true;
    return (isAtTop || (DOCS_FOLDER.test(name) && !APP_FOLDER.test(name))) && !isInSite(dir);
  }

  return (file) => {
    const pattern = patternOf(file);
    return pattern && isForPeople(file) ? pattern : undefined;
  };
}

import type { Check } from '../contract/check.js';
import type { Project } from '../contract/run.js';
import { redact } from '../shared/secrets.js';
import { tally } from './down.js';
import { ask } from './engine/client.js';
import { NO_ENGINE_CURE, searchEngine } from './engine/find.js';
import { listLabelled } from './engine/resources.js';
import { FORMAT, isOrphan, LABEL, projectId } from './labels.js';

/** Checks that an engine answers, and that no dead run has left anything on it. */
export async function checkContainers({ config, dir }: Project): Promise<Check[]> {
  const name = 'Docker engine';
  const { engine, tried } = await searchEngine();
  if (!engine) {
    // Without declared containers only `useContainer` needs one, and the tests may never call it.
    const status = Object.keys(config.containers).length > 0 ? 'fail' : 'warn';
    return [{ name, status, finding: `none answers (${tried.join('; ')})`, cure: NO_ENGINE_CURE }];
  }
  const { Version } = await ask<{ Version: string }>(engine, 'GET /version');
  const project = projectId(dir);
  const orphans = (await listLabelled(engine, LABEL.format, FORMAT)).filter((found) => isOrphan(found, project));
  return [
    { name, status: 'ok', finding: `${Version} at ${redact(engine.url)}` },
    orphans.length > 0
      ? { name: 'Orphans', status: 'warn', finding: `dead runs left ${tally(orphans)}`, cure: 'Run `pwlabs down`.' }
      : { name: 'Orphans', status: 'ok', finding: 'no dead run has left a container or network' },
  ];
}

import type { Check } from '../contract/check.js';
import { hasContainers } from '../contract/containers.js';
import type { Project } from '../contract/run.js';
import { redact } from '../contract/secrets.js';
import { messageOf } from '../shared/errors.js';
import { count } from '../shared/text.js';
import { composeFilesIn } from './compose/files.js';
import { readStack } from './compose/stack.js';
import { tally } from './down.js';
import { ask, type Engine } from './engine/client.js';
import { addressOf, NO_ENGINE_CURE, searchEngine } from './engine/find.js';
import { listLabelled } from './engine/resources.js';
import { FORMAT, isOrphan, LABEL, projectId } from './labels.js';

/** Checks that an engine answers, that Compose can read its files, and that no dead run has left anything on it. */
export async function checkContainers(project: Project): Promise<Check[]> {
  const { config, dir } = project;
  const name = 'Docker engine';
  const { engine, tried } = await searchEngine();
  if (!engine) {
    // Without declared containers only `useContainer` needs one, and the tests may never call it.
    const status = hasContainers(config) ? 'fail' : 'warn';
    return [
      { name, status, finding: `none answers (${tried.join('; ')})`, cure: NO_ENGINE_CURE },
      ...unusedCompose(project),
    ];
  }
  const { Version } = await ask<{ Version: string }>(engine, 'GET /version');
  const id = projectId(dir);
  const orphans = (await listLabelled(engine, LABEL.format, FORMAT)).filter((found) => isOrphan(found, id));
  return [
    { name, status: 'ok', finding: `${Version} at ${redact(addressOf(engine))}` },
    ...(await checkStack(engine, project)),
    orphans.length > 0
      ? { name: 'Orphans', status: 'warn', finding: `dead runs left ${tally(orphans)}`, cure: 'Run `pwlabs down`.' }
      : { name: 'Orphans', status: 'ok', finding: 'no dead run has left a container or network' },
  ];
}

async function checkStack(engine: Engine, project: Project): Promise<Check[]> {
  try {
    const stack = await readStack(engine, project);
    if (!stack) return unusedCompose(project);
    const services = count(Object.keys(stack.model.services).length, 'service');
    return [{ name: 'Compose', status: 'ok', finding: `${stack.compose.title} finds ${services}` }];
  } catch (error) {
    return [{ name: 'Compose', status: 'fail', finding: messageOf(error) }];
  }
}

function unusedCompose({ config, dir }: Project): Check[] {
  const [file] = config.compose ? [] : composeFilesIn(dir);
  const cure = `To start it for each run, add compose: { file: '${file}' } to the config.`;
  return file ? [{ name: 'Compose', status: 'warn', finding: `${file} is not used`, cure }] : [];
}

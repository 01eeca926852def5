import { hasContainers } from '../contract/containers.js';
import type { Project, Run } from '../contract/run.js';
import { redact } from '../contract/secrets.js';
import { PwlabsError } from '../shared/errors.js';
import { isSecretName } from '../shared/secrets/names.js';
import { MASK } from '../shared/secrets/scrubber.js';
import { print, say } from '../shared/terminal.js';
import { provideContainers } from './declared/provide.js';
import { variablesOf } from './declared/running.js';

/** Starts the declared containers and leaves them running. */
export async function up(project: Project, { signal, defer }: Pick<Run, 'signal' | 'defer'>): Promise<void> {
  const { containers } = project.config;
  if (!hasContainers(project.config)) {
    throw new PwlabsError('this project declares no containers.', {
      cure: 'Add them under "containers" or "compose" in the pwlabs config; see node_modules/pwlabs/docs/containers.md.',
    });
  }
  const running = await provideContainers(project, { signal, defer, up: true });
  say('the containers stay up until `pwlabs down`.');
  for (const [name, value] of Object.entries(variablesOf(containers, running))) {
    print(`  ${name}=${isSecretName(name) ? MASK : redact(value)}`);
  }
}

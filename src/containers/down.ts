import { say } from '../shared/terminal.js';
import { count } from '../shared/text.js';
import { findEngine } from './engine/find.js';
import { listLabelled, type Resource, removeAll } from './engine/resources.js';
import { FORMAT, isKept, isOrphan, LABEL, projectId } from './labels.js';

/** Removes what a project keeps between runs, and the orphans of any project's dead runs. */
export async function down(projectDir: string): Promise<void> {
  const engine = await findEngine();
  const project = projectId(projectDir);
  const all = await listLabelled(engine, LABEL.format, FORMAT);
  const own = all.filter(({ labels }) => labels[LABEL.project] === project);
  const kept = own.filter(isKept);
  const orphans = all.filter((resource) => isOrphan(resource, project));
  const inUse = own.filter((resource) => !kept.includes(resource) && !orphans.includes(resource));
  await removeAll(engine, [...kept, ...orphans]);

  if (kept.length > 0) say(`removed ${tally(kept)} of this project.`);
  if (orphans.length > 0) say(`removed ${tally(orphans)} left by dead runs.`);
  if (kept.length + orphans.length === 0) say('nothing to remove.');
  if (inUse.length > 0) say(`left ${tally(inUse)} to a run that is still going.`);
}

/** Such as "2 containers and 1 network". */
export function tally(resources: readonly Resource[]): string {
  const kinds = [...new Set(resources.map(({ kind }) => kind))];
  return kinds.map((kind) => count(resources.filter((other) => other.kind === kind).length, kind)).join(' and ');
}

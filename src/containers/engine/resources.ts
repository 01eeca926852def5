import { setTimeout as sleep } from 'node:timers/promises';
import { ask, type Engine, tell, unlessMissing } from './client.js';

const REMOVAL_ATTEMPTS = 50;

export interface Resource {
  kind: 'container' | 'network' | 'volume';
  id: string;
  name: string;
  labels: Record<string, string>;
  createdAt: number;
}

/** What the engine's three lists hold. A volume's name is its id. */
interface Listed {
  Id?: string;
  Name?: string;
  Names?: string[];
  Labels: Record<string, string>;
  Created?: number | string;
  CreatedAt?: string;
}

/** The containers, running or not, networks and volumes that have a label. Without a value, any value counts. */
export async function listLabelled(engine: Engine, label: string, value?: string): Promise<Resource[]> {
  const query = { all: true, filters: { label: [value === undefined ? label : `${label}=${value}`] } };
  const [containers, networks, { Volumes }] = await Promise.all([
    ask<Listed[]>(engine, 'GET /containers/json', { query }),
    ask<Listed[]>(engine, 'GET /networks', { query }),
    ask<{ Volumes: Listed[] | null }>(engine, 'GET /volumes', { query }),
  ]);
  const asResources = (kind: Resource['kind'], list: Listed[]): Resource[] =>
    list.map(({ Name, Id = Name ?? '', Names, Labels, CreatedAt = '', Created = CreatedAt }) => ({
      kind,
      id: Id,
      name: Name ?? Names?.[0]?.slice(1) ?? Id,
      labels: Labels,
      createdAt: typeof Created === 'number' ? Created * 1000 : Date.parse(Created),
    }));
  return [
    ...asResources('container', containers),
    ...asResources('network', networks),
    ...asResources('volume', Volumes ?? []),
  ];
}

export async function createNetwork(engine: Engine, labels: Record<string, string>): Promise<Resource> {
  const name = `pwlabs-${crypto.randomUUID().slice(-12)}`;
  const body = { Name: name, Labels: labels, CheckDuplicate: true };
  const { Id } = await ask<{ Id: string }>(engine, 'POST /networks/create', { body });
  return { kind: 'network', id: Id, name, labels, createdAt: Date.now() };
}

/** Removes the containers at once, with their anonymous volumes, then the rest. A failure keeps no other. */
export async function removeAll(engine: Engine, resources: readonly Pick<Resource, 'kind' | 'id'>[]): Promise<void> {
  const results: PromiseSettledResult<void>[] = [];
  for (const [kind, remove] of [
    ['container', removeContainer],
    ['network', removeNetwork],
    ['volume', removeVolume],
  ] as const) {
    const ofKind = resources.filter((resource) => resource.kind === kind);
    results.push(...(await Promise.allSettled(ofKind.map(({ id }) => persist(() => remove(engine, id))))));
  }
  const failure = results.find((result) => result.status === 'rejected');
  if (failure) throw failure.reason;
}

function removeContainer(engine: Engine, id: string): Promise<void> {
  return tell(engine, `DELETE /containers/${id}`, { query: { force: true, v: true } });
}

function removeVolume(engine: Engine, id: string): Promise<void> {
  return tell(engine, `DELETE /volumes/${id}`);
}

/** A container that outlives the network, such as a reused one, would block its removal. */
async function removeNetwork(engine: Engine, id: string): Promise<void> {
  const { Containers } = await ask<{ Containers?: object }>(engine, `GET /networks/${id}`);
  for (const Container of Object.keys(Containers ?? {})) {
    await tell(engine, `POST /networks/${id}/disconnect`, { body: { Container, Force: true } }).catch(unlessMissing);
  }
  await tell(engine, `DELETE /networks/${id}`);
}

/** The engine refuses to remove what is being started, or removed by someone else; both soon pass. */
async function persist(remove: () => Promise<void>): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await remove().catch(unlessMissing);
    } catch (error) {
      if (attempt === REMOVAL_ATTEMPTS || !Object.hasOwn(error as Error, 'statusCode')) throw error;
      await sleep(200);
    }
  }
}

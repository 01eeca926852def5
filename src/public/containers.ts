export type { ContainerMatchers } from '../containers/matchers/expect.js';
export { expect } from '../containers/matchers/expect.js';
export type { DeclaredContainer } from '../containers/per-test/declared-container.js';
export { test } from '../containers/per-test/test.js';
export type { ContainerFixtures, ContainerWorkerFixtures, DockerfileOptions } from '../containers/per-test/types.js';
export type { ContainerOptions } from '../containers/start/options.js';

export type { DeclaredContainer } from '../containers/fixtures/declared-container.js';
export { test } from '../containers/fixtures/test.js';
export type { ContainerFixtures, ContainerWorkerFixtures, DockerfileOptions } from '../containers/fixtures/types.js';
export type { ContainerMatchers } from '../containers/matchers/expect.js';
export { expect } from '../containers/matchers/expect.js';
export type { ContainerOptions } from '../containers/start/options.js';

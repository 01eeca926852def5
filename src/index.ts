export { defineConfig } from './config/define-config.js';
export type { PwlabsConfig } from './config/schema.js';
export type {
  AbortFixtures,
  AbortMatchers,
  TestEndReason,
  UseAbortControllerOptions,
  UseSignalWithTimeoutOptions,
} from './public/abort.js';
export type { PwlabsFixtures, PwlabsWorkerFixtures } from './public/all.js';
export { expect, test } from './public/all.js';
export type {
  AuthFixtures,
  AuthOptions,
  AuthProvider,
  LoginFunction,
  StorageState,
  UserSession,
  ValidateFunction,
} from './public/auth.js';
export type { BurnInConfig, BurnInOptions } from './public/burn-in.js';
export type {
  ContainerFixtures,
  ContainerMatchers,
  ContainerOptions,
  ContainerWorkerFixtures,
  DeclaredContainer,
  DockerfileOptions,
} from './public/containers.js';
export type {
  ApiRequest,
  ApiRequestOptions,
  ApiResponse,
  ApiResponsePromise,
  Cleanup,
  CleanupOptions,
  CleanupStack,
  EverydayFixtures,
  InterceptNetworkCall,
  InterceptOptions,
  Log,
  LogLevel,
  NetworkCall,
  NetworkMode,
  NetworkRecorder,
  NetworkRecorderOptions,
  Recurse,
  RecurseAttempt,
  RecurseOptions,
  RetryConfig,
} from './public/fixtures.js';
export type {
  SlackBlock,
  SlackHandlerOptions,
  SlackOptions,
  SlackRunResult,
  SlackTemplate,
  SlackTemplateOptions,
  SlackTestCases,
} from './public/slack.js';
export type {
  BaseTemplateOptions,
  WithOptionsTemplateOptions,
  WithTableTemplateOptions,
} from './public/slack-templates.js';
export { withPwlabs } from './run/with-pwlabs.js';

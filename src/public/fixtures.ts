export type { ApiRequest, ApiRequestOptions, ApiResponse, ApiResponsePromise } from '../fixtures/api/api-request.js';
export { apiRequest } from '../fixtures/api/api-request.js';
export type { Cleanup, CleanupOptions, CleanupStack } from '../fixtures/api/cleanup.js';
export { cleanup } from '../fixtures/api/cleanup.js';
export type { RetryConfig } from '../fixtures/api/retry.js';
export type { Log, LogLevel } from '../fixtures/log.js';
export { log } from '../fixtures/log.js';
export type {
  InterceptNetworkCall,
  InterceptOptions,
  NetworkCall,
} from '../fixtures/network/intercept-network-call.js';
export { interceptNetworkCall } from '../fixtures/network/intercept-network-call.js';
export type { NetworkMode, NetworkRecorder, NetworkRecorderOptions } from '../fixtures/network/network-recorder.js';
export { networkRecorder } from '../fixtures/network/network-recorder.js';
export type { Recurse, RecurseAttempt, RecurseOptions } from '../fixtures/recurse.js';
export { recurse } from '../fixtures/recurse.js';
export type { EverydayFixtures } from '../fixtures/test.js';
export { expect, test } from '../fixtures/test.js';

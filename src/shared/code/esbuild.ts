type Esbuild = typeof import('esbuild');

/**
 * esbuild, loaded on first use. Its synchronous calls normally start a worker thread and a service, which costs
 * more than a config's few files take to transform; without the thread each call is one short process.
 */
export function esbuild(): Esbuild {
  const previous = process.env.ESBUILD_WORKER_THREADS;
  process.env.ESBUILD_WORKER_THREADS = '0';
  try {
    return require('esbuild');
  } finally {
    if (previous === undefined) delete process.env.ESBUILD_WORKER_THREADS;
    else process.env.ESBUILD_WORKER_THREADS = previous;
  }
}

import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const internal = fileURLToPath(new URL('dist/internal.js', import.meta.url));

export default defineConfig({
  resolve: { alias: [{ find: /^#(core|workers)$/, replacement: internal }] },
  test: {
    include: ['packages/*/src/**/*.test.ts', 'packages/examples/*.test.js', 'test/**/*.test.js'],
    exclude: ['test/install/**', '**/node_modules/**'],
    setupFiles: ['test/support/seed.js'],
    env: {
      // No test opens a TLS connection, and each process would read these at its start.
      NODE_EXTRA_CA_CERTS: '',
      // A test gets the threads that it asks for, however few cores there are.
      SPILLWAY_OVERSUBSCRIBE: '1',
    },
    // Many tests wait for a timeout, a lock or a slow reader, and other files can run meanwhile.
    maxWorkers: availableParallelism() + 2,
    testTimeout: 120_000,
    // Built code runs as Node runs it, in the test's thread as in the workers.
    server: { deps: { external: [/\/dist\//] } },
  },
});

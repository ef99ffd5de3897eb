import { defineConfig } from 'vitest/config';

// These tests install from the npm registry, and so are kept apart from `npm test`.
export default defineConfig({ test: { include: ['test/install/*.test.js'], testTimeout: 240_000 } });

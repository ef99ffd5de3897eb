// Bundles the source into dist/. Node takes a millisecond or two for each module that it loads, in every thread.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const common = {
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
  logLevel: 'warning',
};

// The entries share their classes, and so their state.
const { metafile } = await build({
  ...common,
  entryPoints: {
    index: 'packages/workers/src/index.ts',
    core: 'packages/core/src/index.ts',
    bullmq: 'packages/workers/src/cluster/index.ts',
    worker: 'packages/workers/src/worker/main.ts',
    internal: 'packages/workers/src/internal.ts',
  },
  outdir: 'dist',
  format: 'esm',
  splitting: true,
  metafile: true,
});

// As one CommonJS file, the command starts in half the time.
await build({
  ...common,
  entryPoints: ['packages/cli/src/main.ts'],
  outfile: 'dist/cli.cjs',
  format: 'cjs',
  define: { 'import.meta.url': 'moduleUrl' },
  banner: { js: "'use strict';\nconst moduleUrl = require('node:url').pathToFileURL(__filename).href;" },
});

for (const name of readdirSync(join(root, 'dist'))) {
  if (name.endsWith('.js') && !(`dist/${name}` in metafile.outputs)) rmSync(join(root, 'dist', name));
}

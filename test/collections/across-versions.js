// Saves every kind of value with each Node that is given. Then each opens what all have saved, and the golden files.
//
//   node test/collections/across-versions.js NODE...
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { checkAll, saveAll } from './every-kind.js';

const [step, folder] = process.argv.slice(2);

if (step === '--save') saveAll(join(folder, process.version));
else if (step === '--open') {
  const names = readdirSync(folder);
  for (const name of names) checkAll(join(folder, name));
  console.log(`Node ${process.version} opens the files of ${names.join(', ')}`);
} else {
  const nodes = process.argv.slice(2);
  if (nodes.length < 2) throw new Error('Give the paths of at least two versions of Node');
  const root = mkdtempSync(join(tmpdir(), 'spillway-versions-'));
  try {
    cpSync(fileURLToPath(new URL('golden-by-node', import.meta.url)), root, { recursive: true });
    for (const flag of ['--save', '--open'])
      for (const node of nodes) execFileSync(node, [process.argv[1], flag, root], { stdio: 'inherit' });
  } finally {
    rmSync(root, { recursive: true });
  }
}

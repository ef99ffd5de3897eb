import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/command.js';

/** The folders of each package, lowest first. Files beside the folders are entry points, and stand above them all. */
const LAYERS = {
  core: 'base io kernel blocks codec types collation keys formats runs sort rows bytes arrays collections',
  workers:
    'tasks runtime results driver jobs files external-sort sort-file sort-values produce dataset worker cluster api',
  cli: 'terminal args commands',
};
const ORDER = Object.entries(LAYERS).flatMap(([name, layers]) => [
  ...layers.split(' ').map((layer) => `${name}/${layer}`),
  name,
]);
const SPECIFIER = /\b(?:from|import)\s*\(?\s*'([.#][^']*)'/g;

/** `path` counts from packages/, as in `core/src/io/file.ts`. */
function layerOf(path) {
  const [name, , folder, inFolder] = path.split('/');
  return inFolder ? `${name}/${folder}` : name;
}

function upwardImports(path, source) {
  const imported = Array.from(source.matchAll(SPECIFIER), ([, specifier]) =>
    specifier.startsWith('#') ? specifier.slice(1) : layerOf(posix.join(path, '..', specifier)),
  );
  return imported
    .filter((layer) => !ORDER.slice(0, ORDER.indexOf(layerOf(path)) + 1).includes(layer))
    .map((layer) => `${path} imports ${layer}`);
}

const sources = Object.keys(LAYERS).flatMap((name) =>
  readdirSync(`${ROOT}packages/${name}/src`, { recursive: true })
    .filter((file) => file.endsWith('.ts') && !file.endsWith('.test.ts'))
    .map((file) => `${name}/src/${file.replaceAll('\\', '/')}`),
);

test('the folders are the listed layers, and the architecture names each', () => {
  expect([...new Set(sources.map(layerOf))].sort()).toEqual(ORDER.toSorted());
  const architecture = readFileSync(`${ROOT}docs/architecture.md`, 'utf8');
  const folders = Object.values(LAYERS).flatMap((layers) => layers.split(' '));
  expect(folders.filter((folder) => !architecture.includes(`| \`${folder}\` |`))).toEqual([]);
});

test('no import runs upward', () => {
  const found = sources.flatMap((path) =>
    upwardImports(path, readFileSync(`${ROOT}packages/${path}`, 'utf8')),
  );
  expect(found).toEqual([]);
});

test.each([
  "import { a } from '../jobs/a.js';",
  "import type { A } from '../jobs/a.js';",
  "export { a } from '../index.js';",
  "type A = typeof import('../jobs/a.js');",
  "import '#workers';",
])('an upward import is found in the form %s', (source) => {
  expect(upwardImports('workers/src/runtime/b.ts', source)).toHaveLength(1);
});

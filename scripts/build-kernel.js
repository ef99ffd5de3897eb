// Compiles packages/core/kernel to WebAssembly, unless the result is newer than every source.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const core = fileURLToPath(new URL('../packages/core', import.meta.url));
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sources = readdirSync(join(core, 'kernel'), { recursive: true }).map((name) =>
  join(core, 'kernel', name),
);
const target = fileURLToPath(new URL('../dist/kernel.wasm', import.meta.url));

const others = [fileURLToPath(import.meta.url), join(core, 'src/kernel/protocol.ts')];
if ([...others, ...sources].some((path) => modified(path) >= modified(target))) {
  const { default: asc } = await import('assemblyscript/asc');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  // Node 20 does not inline WebAssembly calls, so the small functions of the hot loops are inlined here.
  binaryen.setAlwaysInlineMaxSize(90);
  const flags = '-O3 --runtime stub --enable simd --noAssert --use abort= --debug --disableWarning 201'.split(
    ' ',
  );
  const { error } = await asc.main(['kernel/index.ts', '--baseDir', core, '-o', target, ...flags], {
    stdout: process.stderr,
    stderr: process.stderr,
  });
  if (error) process.exit(1);
}

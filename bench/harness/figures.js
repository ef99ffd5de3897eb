// Figures that a program measures itself. They reach the harness as lines of JSON in the file $BENCH_FIGURES.

import { appendFileSync, existsSync, readFileSync, rmSync } from 'node:fs';

/** Reports named numbers, as in `{ fillSeconds: 1.2 }`, in one call or several. Outside the harness it prints them. */
export function reportFigures(figures) {
  const file = process.env.BENCH_FIGURES;
  if (file) appendFileSync(file, `${JSON.stringify(figures)}\n`);
  else console.log(figures);
}

/** Returns what a program reported, and removes the file so that the next one starts with none. */
export function takeFigures(file) {
  if (!existsSync(file)) return {};
  const lines = readFileSync(file, 'utf8').trimEnd().split('\n');
  rmSync(file);
  return Object.assign({}, ...lines.map((line) => JSON.parse(line)));
}

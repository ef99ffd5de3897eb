import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { race } from '../harness/race.js';
import { BASELINE, raceTable, ratioColumn, TIME } from '../harness/report.js';
import { digestOfBatches, digestOfFile } from '../verify/bytes.js';
import { workloadFile } from '../workloads/files.js';
import { filledBatches, PIECE_SIZE } from '../workloads/pieces.js';

const COLUMNS = [{ ...TIME, cell: ({ seconds }) => `${seconds.toFixed(3)} s` }, ratioColumn(BASELINE)];

// A source resolves to { noun, rows, expected, input? }.

/** A `share` of the rows that the suite `files` has of this kind. */
function file(kind, share, noun, headerRows = 0) {
  return async (settings) => {
    const { path, rows } = await workloadFile(kind, { ...settings, scale: settings.scale * share });
    return { noun, rows: rows + headerRows, expected: await digestOfFile(path), input: path };
  };
}

function pieces(bytes) {
  return ({ scale }) => {
    const rows = Math.ceil((bytes * scale) / PIECE_SIZE);
    return {
      noun: `pieces of ${PIECE_SIZE / 1024} KiB`,
      rows,
      expected: digestOfBatches(filledBatches(rows)),
    };
  };
}

const WORKLOADS = {
  'store-array': { peer: '`writeSync`', sources: [file('f64', 0.5, 'values')] },
  'load-array': { peer: '`readSync`', sources: [file('f64', 0.5, 'values')] },
  'read-line': {
    peer: '`node:readline`',
    sources: [file('lines', 0.3, 'rows of `lines`'), file('csv', 0.3, 'rows of `csv`', 1)],
  },
  'byte-queue': { peer: '`writeSync` and `readSync`', sources: [pieces(1e9)] },
  'file-array': { peer: 'A `readSync` for each', sources: [file('f64', 0.05, 'values')] },
};

export const summary = "read and write bytes, lines and typed arrays, beside Node's own calls";

export const workloads = Object.fromEntries(
  Object.keys(WORKLOADS).map((name) => [name, ['spillway', 'node']]),
);

export async function run(entries, settings) {
  const races = [];
  for (const entry of entries) {
    for (const source of WORKLOADS[entry.workload].sources) {
      races.push(await raceSource(entry, await source(settings), settings));
    }
  }
  const method = `Timed inside each program, median of ${settings.rounds}, every output verified.`;
  return `${raceTable(races, COLUMNS)}\n\n${method}`;
}

async function raceSource({ workload, contenders }, { noun, ...source }, settings) {
  const runners = contenders.map((name) => ({
    label: name === 'spillway' ? BASELINE : WORKLOADS[workload].peer,
    command: [
      process.execPath,
      fileURLToPath(new URL(`../programs/bytes/${name}.js`, import.meta.url)),
      JSON.stringify({ workload, ...source, output: join(settings.scratch, 'output') }),
    ],
  }));

  const processes = await race(workload, runners, settings);
  return {
    title: `\`${workload}\`, ${source.rows.toLocaleString('en')} ${noun}`,
    results: processes.map(({ label, figures }) => ({ label, seconds: figures.seconds })),
  };
}

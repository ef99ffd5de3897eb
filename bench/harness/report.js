import { statSync } from 'node:fs';
import { arch, availableParallelism, cpus, release, totalmem, type } from 'node:os';

/** The label of the runner that the others' times are divided by. */
export const BASELINE = 'Spillway';

// A column is { heading, cell(result, results) }. A cell that is undefined shows as a dash.

export const TIME = { heading: 'Median time', cell: ({ seconds }) => `${seconds.toFixed(2)} s` };

/** The fastest and the slowest round, which show how far to trust the median. */
export const RANGE = {
  heading: 'Range',
  cell: ({ times }) =>
    times.length > 1 ? `${Math.min(...times).toFixed(2)}–${Math.max(...times).toFixed(2)} s` : undefined,
};

export const PEAK_RSS = {
  heading: 'Peak RSS',
  cell: ({ peakBytes }) => `${Math.round(peakBytes / 2 ** 20)} MiB`,
};

/** Each time divided by that of the runner with this label. */
export function ratioColumn(label) {
  return {
    heading: `Ratio to ${label}`,
    cell({ seconds }, results) {
      const baseline = results.find((result) => result.label === label);
      return baseline && `${(seconds / baseline.seconds).toFixed(2)}×`;
    },
  };
}

/** The figure that programs gave to `reportFigures` under this name. */
export function figureColumn(heading, name, format) {
  return { heading, cell: ({ figures }) => (name in figures ? format(figures[name]) : undefined) };
}

export const inMegabytes = (bytes) => `${Math.round(bytes / 1e6).toLocaleString('en')} MB`;

export const PEAK_TEMP = figureColumn('Peak temp', 'tempBytes', inMegabytes);

/** One Markdown table for several races, each { title, results }. */
export function raceTable(races, columns = [TIME, RANGE, ratioColumn(BASELINE), PEAK_RSS]) {
  const rows = races.flatMap(({ title, results }) =>
    results.map((result, index) => [
      index === 0 ? title : '',
      result.label,
      ...columns.map(({ cell }) => cell(result, results) ?? '–'),
    ]),
  );
  return markdownTable(['Workload', 'Program', ...columns.map(({ heading }) => heading)], rows, 2);
}

/** Padded to read well in a terminal too. The first `textColumns` align left and the figures right. */
export function markdownTable(header, rows, textColumns) {
  const widths = header.map((_, column) => Math.max(...[header, ...rows].map((row) => row[column].length)));
  const pad = (cell, column) =>
    column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  const rule = widths.map((width, column) => (column < textColumns ? '-' : ':').padStart(width, '-'));
  return [header, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}

export function describeInput(workload, { path, rows }) {
  return `\`${workload}\`, ${rows.toLocaleString('en')} rows, ${inMegabytes(statSync(path).size)}`;
}

export function describeMachine() {
  const processor = `${cpus()[0]?.model ?? 'Unknown processor'}, ${availableParallelism()} cores`;
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB of memory`;
  return `${processor}, ${memory}, ${type()} ${release()} ${arch()}, Node ${process.versions.node}.`;
}

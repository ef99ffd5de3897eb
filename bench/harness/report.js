import { arch, availableParallelism, cpus, release, totalmem, type } from 'node:os';

/** The label of the runner that the others' times are divided by. */
export const BASELINE = 'Spillway';

/** One Markdown table for several races, each { title, results }. */
export function raceTable(races) {
  const rows = races.flatMap(({ title, results }) => {
    const baseline = results.find(({ label }) => label === BASELINE);
    return results.map(({ label, seconds, peakBytes }, index) => [
      index === 0 ? title : '',
      label,
      `${seconds.toFixed(2)} s`,
      baseline ? `${(seconds / baseline.seconds).toFixed(2)}×` : '–',
      `${Math.round(peakBytes / 2 ** 20)} MiB`,
    ]);
  });
  return markdownTable(['Workload', 'Program', 'Median time', `Ratio to ${BASELINE}`, 'Peak RSS'], rows, 2);
}

/** Padded to read well in a terminal too. The first `textColumns` align left and the figures right. */
export function markdownTable(header, rows, textColumns) {
  const widths = header.map((_, column) => Math.max(...[header, ...rows].map((row) => row[column].length)));
  const pad = (cell, column) =>
    column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  const rule = widths.map((width, column) => (column < textColumns ? '-' : ':').padStart(width, '-'));
  return [header, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}

export function describeMachine() {
  const processor = `${cpus()[0]?.model ?? 'Unknown processor'}, ${availableParallelism()} cores`;
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB of memory`;
  return `${processor}, ${memory}, ${type()} ${release()} ${arch()}, Node ${process.versions.node}.`;
}

import { BenchError } from './error.js';
import { measure } from './measure.js';

/**
 * Times the runners in turn, round after round, so that a slow spell of the machine falls on all alike.
 * A runner is { label, command, finish, isProbed }; `finish` verifies and clears up after each run, off the clock.
 * One that `isProbed` runs once more at the end, untimed, since watching it takes time from its threads.
 * Resolves to each runner's median time, its highest RSS and the median of each figure that it reported.
 */
export async function race(title, runners, { rounds, scratch }) {
  const run = async ({ label, command, finish }, isProbed) => {
    try {
      const sample = await measure(command, scratch, isProbed);
      await finish?.();
      return sample;
    } catch (error) {
      throw error instanceof BenchError ? new BenchError(`${title}, ${label}: ${error.message}`) : error;
    }
  };
  const samples = runners.map(() => []);
  for (let round = 1; round <= rounds; round++) {
    for (const [index, runner] of runners.entries()) {
      const sample = await run(runner, false);
      samples[index].push(sample);
      console.error(`${title} ${round}/${rounds}, ${runner.label}: ${sample.seconds.toFixed(2)} s`);
    }
  }
  const probed = [];
  for (const runner of runners) probed.push(runner.isProbed ? (await run(runner, true)).figures : {});
  return runners.map(({ label }, index) => ({
    label,
    seconds: median(samples[index].map(({ seconds }) => seconds)),
    peakBytes: Math.max(...samples[index].map(({ peakBytes }) => peakBytes)),
    figures: { ...probed[index], ...medianFigures(samples[index].map(({ figures }) => figures)) },
  }));
}

function medianFigures(rounds) {
  const names = Object.keys(rounds[0]);
  return Object.fromEntries(names.map((name) => [name, median(rounds.map((figures) => figures[name]))]));
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

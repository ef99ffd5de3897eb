// Every file in ../suites is a suite, named after the file. It exports:
//
//   summary                  one line for --help
//   workloads                { [workload]: the names of its contenders }
//   run(entries, settings)   measures what was selected and resolves to Markdown
//
// `entries` is [{ workload, contenders }], a subset of `workloads`. `settings` is
// { rounds, scale, seed, idle, against, dir, scratch }: `dir` keeps inputs between runs and `scratch` is removed at exit.

import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { BenchError } from './error.js';

const FOLDER = new URL('../suites/', import.meta.url);

export function loadSuites() {
  const files = readdirSync(FOLDER).filter((file) => file.endsWith('.js'));
  const load = async (file) => ({ name: basename(file, '.js'), ...(await import(new URL(file, FOLDER))) });
  return Promise.all(files.sort().map(load));
}

/** Narrows the suites to the `names` of suites or workloads, and to `only` some contenders. Empty means all. */
export function select(suites, names, only) {
  const knownNames = suites.flatMap((suite) => [suite.name, ...Object.keys(suite.workloads)]);
  const knownContenders = suites.flatMap((suite) => Object.values(suite.workloads).flat());
  refuseUnknown('suite or workload', names, knownNames);
  refuseUnknown('contender', only, knownContenders);

  const selection = suites
    .map((suite) => ({ suite, entries: selectEntries(suite, names, only) }))
    .filter(({ entries }) => entries.length > 0);
  if (selection.length === 0) {
    throw new BenchError(`nothing to run: ${names.join(', ')} has no contender ${only.join(' or ')}`);
  }
  return selection;
}

function selectEntries(suite, names, only) {
  const admits = (wanted, name) => wanted.length === 0 || wanted.includes(name);
  return Object.entries(suite.workloads)
    .filter(([workload]) => admits(names, suite.name) || admits(names, workload))
    .map(([workload, all]) => ({ workload, contenders: all.filter((name) => admits(only, name)) }))
    .filter(({ contenders }) => contenders.length > 0);
}

function refuseUnknown(what, given, known) {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new BenchError(`unknown ${what} "${unknown}"; choose from ${[...new Set(known)].join(', ')}`);
  }
}

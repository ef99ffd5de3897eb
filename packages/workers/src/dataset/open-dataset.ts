import type { AnyInput } from '../files/input/inputs.js';
import { Dataset } from './dataset.js';
import type { DatasetHost } from './host.js';
import {
  checkDatasetOptions,
  type DatasetExtras,
  type DatasetOptions,
  type DatasetSource,
} from './options.js';
import { checkDatasetSource } from './plan-arguments.js';

/** Makes a dataset with no steps yet, for a pool, a cluster or the command. */
export function openDataset<Row>(
  host: DatasetHost,
  source: DatasetSource<Row> | readonly AnyInput[],
  options: DatasetOptions,
  extras: DatasetExtras = {},
): Dataset<Row> {
  return new Dataset(host, {
    source: checkDatasetSource(source, { ...checkDatasetOptions(options, host), ...extras }),
    steps: [],
  });
}

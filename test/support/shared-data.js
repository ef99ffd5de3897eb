import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const folder = new URL('../../../shared/data/', import.meta.url);

/** Public files that are not part of the repository. The test is skipped, and says so, if they are absent. */
export function sharedFile(name, { skip }) {
  skip(!existsSync(folder), 'skipped: ../shared/data is absent');
  return fileURLToPath(new URL(name, folder));
}

// The `spillway` command.

import { readFileSync } from 'node:fs';
import { messageOf, show } from '#workers';
import { HELP } from './help.js';
import { EXIT_ERROR, say, usageError } from './messages.js';
import { sortCommand } from './sort-command.js';

function version(): string {
  const manifest = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
  return `spillway ${(JSON.parse(manifest) as { version: string }).version}\n`;
}

async function main([command, ...rest]: string[]): Promise<number> {
  const flags = [command, ...(rest.includes('--') ? rest.slice(0, rest.indexOf('--')) : rest)];
  const answer =
    flags.includes('--help') || command === 'help' || command === '-h'
      ? HELP
      : flags.includes('--version') && version();
  if (answer) {
    process.stdout.on('error', () => {}).write(answer);
    return 0;
  }
  if (command === 'sort') return sortCommand(rest);
  throw usageError(
    command === undefined
      ? 'Name a command, as in: spillway sort FILE'
      : `There is no command ${show(command)}. To sort, use: spillway sort FILE`,
  );
}

main(process.argv.slice(2))
  .catch((error) => {
    say(messageOf(error));
    return EXIT_ERROR;
  })
  .then((status) => (process.exitCode = status));

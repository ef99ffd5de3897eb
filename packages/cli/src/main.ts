// The `spillway` command.

import { messageOf, show } from '#core/base';
import { version } from '#workers';
import { Flags, isOnCluster } from './args/flags.js';
import { HELP } from './args/help.js';
import { sortCommand } from './commands/sort.js';
import { EXIT_ERROR, say, usageError } from './terminal/messages.js';

/**
 * The cluster commands are a bundle of their own: with their code, a local sort would take a quarter longer to start.
 */
const clusterCommands = (): Promise<typeof import('./commands/cluster-commands.js')> =>
  import('./commands/cluster-commands.js');

async function main([command, ...rest]: string[]): Promise<number> {
  const flags = [command, ...(rest.includes('--') ? rest.slice(0, rest.indexOf('--')) : rest)];
  const answer =
    flags.some((flag) => /^--he(lp?)?$/.test(flag ?? '')) || command === 'help' || command === '-h'
      ? HELP
      : flags.includes('--version') && `spillway ${version()}\n`;
  if (answer) {
    process.stdout.on('error', () => {}).write(answer);
    return 0;
  }
  if (command === 'sort') {
    const given = new Flags(rest);
    return isOnCluster(given) ? (await clusterCommands()).clusterSortCommand(rest) : sortCommand(given);
  }
  if (command === 'worker') return (await clusterCommands()).workerCommand(rest);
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

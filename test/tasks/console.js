// A task that writes to the console, and then ends in one of several ways.

export default function chatter({ lines, ending, width = 0 }) {
  for (let line = 0; line < lines; line++)
    console[line % 10 === 9 ? 'error' : 'log'](String(line).padEnd(width));
  if (ending === 'throw') throw new Error('after the lines');
  if (ending === 'exit') process.exit(1);
  while (ending === 'spin');
}

import { BASELINE } from './report.js';

const [WIDTH, LABELS, BARS, ROW] = [760, 220, 420, 22];

/** An SVG with a bar for each program's time. Each race is scaled to its slowest program. */
export function drawChart(races, caption) {
  const shapes = [];
  let y = 0;
  const text = (x, content, style = '') => shapes.push(`<text x="${x}" y="${y}"${style}>${content}</text>`);
  for (const { title, results } of races) {
    y += ROW * 1.5;
    text(10, title.replaceAll('`', ''), ' font-weight="bold"');
    const slowest = Math.max(...results.map(({ seconds }) => seconds));
    const ours = results.find(({ label }) => label === BASELINE)?.seconds;
    for (const { label, seconds } of results) {
      y += ROW;
      const width = Math.round((BARS * seconds) / slowest);
      const ratio = ours && label !== BASELINE ? ` (${(seconds / ours).toFixed(1)}×)` : '';
      text(LABELS - 10, label, ' text-anchor="end"');
      shapes.push(
        `<rect x="${LABELS}" y="${y - 13}" width="${width}" height="17" fill="${label === BASELINE ? '#0b72b9' : '#aab2ba'}"/>`,
      );
      text(LABELS + width + 6, `${seconds.toFixed(2)} s${ratio}`);
    }
  }
  y += ROW * 1.5;
  text(10, caption);
  const frame = `xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y + ROW}" font-family="sans-serif" font-size="13"`;
  const background = '<title>Time to sort a file</title><rect width="100%" height="100%" fill="#fff"/>';
  return `<svg ${frame}>\n${background}\n${shapes.join('\n')}\n</svg>\n`;
}

import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { spillway } from '../support/command.js';
import { coded } from '../support/errors.js';
import { memorySandbox as sandbox } from '../support/sandbox.js';
import { failEveryWay, sortEveryWay, sortWithExtras } from '../support/sorting.js';

const by = 'n:number';
const COMMENTS = /taken for (a comment|comments).*--comment/;
const FOOTER = /taken for a footer.*--footer/;

/** Expects `rows` to come out reversed, between `top` and `bottom`, with just these warnings. */
async function expectReversed(name, { top = '', rows, bottom = '' }, options, warnings = []) {
  const { text, stats } = await sortEveryWay(sandbox(), name, top + rows.join('') + bottom, options);
  expect(text).toBe(top + rows.toReversed().join('') + bottom);
  expect(stats.records).toBe(rows.length);
  expect(stats.warnings.map(({ message }) => message)).toEqual(
    warnings.map((each) => expect.stringMatching(each)),
  );
}

describe('on top', () => {
  const genes = ['c\ts\tgene\t20\n', 'c\ts\tgene\t7\n'];
  const [vcf, variants] = [
    '##fileformat=VCFv4.2\n##X="a, b\n#CHROM\tPOS\tID\n',
    ['1\t20\t"a\n', '1\t7\tb"\n'],
  ];
  const years = ['1960,316.9\n', '1959,315.9\n'];

  test.each([
    ['g.gff3', '##gff-version 3\n##sequence-region c 1 99\n', genes, { by: '4:number', header: false }],
    ['g.gff3', '##gff-version 3\n', genes, { by: '4:number' }],
    ['v.vcf', vcf, variants, { by: 'POS:number' }],
    ['v.vcf', vcf, variants, { by: '2:number' }],
    ['a.sam', '@HD\tVN:1.6\n@SQ\tSN:c\n', ['r\t20\t"I\n', 'q\t7\tI"\tNM:i:0\n'], { by: '2:number' }],
    ['b.bed', 'track name=x\n', ['chr1\t20\t30\n', 'chr1\t7\t9\n'], { by: '2:number' }],
    ['co2.csv', '# NOAA, "GML\n#\n\n# ppm\nyear,mean\n', years, { by: 'mean:number' }],
    ['co2.csv', '# NOAA\n# year,mean\n', years, { by: 'mean:number' }],
    ['co2.txt', '# NOAA\n# year  mean\n', ['  1960  316.9\n', '  1959  315.9\n'], { by: '2:number' }],
    ['long.csv', `${'# a remark of some length\n'.repeat(3000)}year,mean\n`, years, { by: 'year' }],
  ])('the comments of %s stay, and that is said (%#)', (name, top, rows, options) =>
    expectReversed(name, { top, rows }, options, [COMMENTS]),
  );

  test.each([
    ['in.csv', '; a\n; b\nt,n\n', ['a,2\n', 'b,1\n'], { by, comment: ';' }],
    ['in.jsonl', '// a\n', ['{"n":2}\n', '{"n":1}\n'], { by, comment: '//' }],
    ['in.txt', '# z\n# a\n', ['b\n', 'a\n'], { comment: '#' }],
  ])('a comment mark that is given holds for %s', (name, top, rows, options) =>
    expectReversed(name, { top, rows }, options),
  );

  test.each([
    ['a header', 'in.csv', '#,name\n', ['2,a\n', '1,b\n'], { by: '1:number' }],
    ['colours', 'in.csv', '', ['#ff0000,3\n', '#00ff00,2\n', 'red,1\n'], { by: '2:number', header: false }],
    ['whole lines', 'in.txt', '', ['# z\n', '# a\n', '!\n'], {}],
    ["comment: 'none'", 'in.txt', '', ['# 3\n', 'a 2\n'], { by: '2:number', comment: 'none' }],
  ])('a # is no comment in %s', (_, name, top, rows, options) =>
    expectReversed(name, { top, rows }, options),
  );

  test('a comment in JSON Lines is an error that names the option', async () => {
    expect(await failEveryWay(sandbox(), 'in.jsonl', '# a\n{"n":1}\n', { by })).toEqual(
      coded('INPUT', /line 1: this is not valid JSON.*--comment/),
    );
  });

  test('titles stay above a header of years', () =>
    expectReversed(
      'w.csv',
      { top: 'Source,Bank\n\nName,2020,2021\n', rows: ['A,5,10\n', 'B,7,9\n'] },
      { by: '2021:number' },
    ));

  test('a header of years is not suspected of being a record', () =>
    expectReversed('y.csv', { top: 'Name,2020,2021\n', rows: ['A,5,10\n', 'B,7,9\n'] }, { by: '3:number' }));

  test('a second input keeps its first row if the first input has no header', async () => {
    const box = sandbox();
    const inputs = [box.write('a.gff', '##gff-version 3\nc\t9\n'), box.write('b.gff', 'c\t5\nc\t1\n')];
    await sortWithExtras(inputs, box.path('out'), { by: '2:number' });
    expect(box.read('out')).toBe('##gff-version 3\nc\t1\nc\t5\nc\t9\n');
  });

  test('a header that may be a record stays, with a notice', () =>
    expectReversed('h.csv', { top: 'pear,x\n', rows: ['lime,z\n', 'fig,y\n'] }, {}, [
      /line 1: .*--no-header/,
    ]));

  test('a name in another code page is found once the encoding is given, which the error asks for', async () => {
    const [box, content] = [sandbox(), Buffer.from('\xc8\xe1stka;n\n2;a\n1;b\n', 'latin1')];
    const options = { by: 'Částka:number' };
    expect(await failEveryWay(box, 'c.csv', content, options)).toEqual(coded('INPUT', /--encoding/));
    const { bytes } = await sortEveryWay(box, 'c.csv', content, { ...options, encoding: 'windows-1250' });
    expect(bytes.toString('latin1')).toBe('\xc8\xe1stka;n\n1;b\n2;a\n');
  });
});

describe('at the bottom', () => {
  const table = { top: 'item,n\n', rows: ['a,5\n', 'b,-3\n'] };

  test.each(['Total,2\n', 'Grand Total,2\nSource: a bank\n\n', 'Summe:,2\n', '(2 rows)\n'])(
    '%j stays, and that is said',
    (bottom) => expectReversed('t.csv', { ...table, bottom }, { by }, [FOOTER]),
  );

  test.each([
    ['with footer: 0', ['a,5\n', 'Total,2\n'], { footer: 0 }],
    ['in a longer name', ['a,5\n', 'Total Recall,2\n'], {}],
    ['that other rows have too', ['Total,7\n', 'a,5\n', 'Total,2\n'], {}],
  ])('a Total %s is a record', (_, rows, options) =>
    expectReversed('t.csv', { ...table, rows }, { by, ...options }),
  );

  test.each([
    ['t.csv', { ...table, bottom: '"x\ny",0\n"z,-9\n' }, { by, footer: 2 }],
    ['t.csv', { ...table, rows: [], bottom: 'a,5\nb,-3\n' }, { by, footer: 9 }],
    ['t.jsonl', { rows: ['{"n":2}\n', '{"n":1}\n'], bottom: 'end\n' }, { by, footer: 1 }],
    ['t.txt', { rows: ['c\n', 'b\n'], bottom: 'a\n' }, { footer: 1 }],
  ])('a footer that is given holds for %s (%#)', (name, parts, options) =>
    expectReversed(name, parts, options),
  );

  test('the total of a long table follows the last record in every kind of output', async () => {
    const box = sandbox();
    const rows = Array.from({ length: 20_000 }, (_, index) => `item,${20_000 - index}\n`);
    const content = `item,n\n${rows.join('')}Total,0`;
    const sorted = `item,n\n${rows.toReversed().join('')}Total,0\n`;
    const tmpDir = box.spill;
    for (const input of [box.write('t.csv', content), box.write('t.csv.gz', gzipSync(content))]) {
      for (const options of [{}, { memory: '64KiB', threads: 3 }, { unique: true }]) {
        const stats = await sortWithExtras(input, box.path('out'), { by, tmpDir, ...options });
        expect(box.read('out')).toBe(sorted);
        expect(stats).toMatchObject({ records: 20_000, bytes: sorted.length, warnings: [{ line: 20_002 }] });
      }
    }
    expect(spillway(['sort', box.path('t.csv'), '--by', by]).stdout).toBe(sorted);
  });

  test('the footers of several inputs follow in their order', async () => {
    const box = sandbox();
    const inputs = [box.write('a.csv', 't,n\na,9\nTotal,9\n'), box.write('b.csv', 't,n\nb,1\nTotal,1\n')];
    await sortWithExtras(inputs, box.path('out'), { by });
    expect(box.read('out')).toBe('t,n\nb,1\na,9\nTotal,9\nTotal,1\n');
  });
});

test.each([
  ['milliseconds after a comma', 'l', ['10:00:03,120 c\n', '10:00:02,500 b\n', '10:00:01,900 a\n']],
  ['dates in brackets', 'l', ['[2020-01-02 10:00:03,120] c\n', '[2020-01-01 10:00:02,500] b\n']],
  [
    'a web server',
    'l',
    ['b - - [10/Oct/2020:13:55:36 -0700] "GET /a,b"\n', 'a - - [10/Oct/2020] "GET /a,c"\n'],
  ],
  ['tabs', 'app.log', ['2020-01-02T10:00:00Z\tINFO\n', '2020-01-01T10:00:00Z\tWARN\n']],
  ['prose', 'l', ['INFO a, b\n', 'ERROR c, d\n', 'DEBUG x\n']],
  ['lists, by its name', 'app.log.1', ['WARN ids 1,2\n', 'INFO ids 3,4\n', 'ERROR ids 5,6\n']],
])('a log with %s has no header', (_, name, rows) => expectReversed(name, { rows }, { by: '1' }));

test.each([
  ['CR CR LF', 't,n\r\r\n', ['a,10\r\r\n', 'b,9\r\r\n']],
  ['LF CR', 't,n\n\r', ['a,10\n\r', 'b,9\n\r']],
  ['LF and CRLF', 't,n\n', ['a,10\r\n', 'b,9\n', 'c,"8"\r\n']],
  ['CRLF and Ctrl-Z', 't,n\r\n', ['a,10\r\n', 'b,9\r\n'], '\x1a'],
])('line ends of %s leave the last column readable', (_, top, rows, bottom) =>
  expectReversed('in.csv', { top, rows, bottom }, { by }),
);

test('the command takes the flags, and says each guess once on standard error', () => {
  const input = "# a\nt,n\n'a,b',3\n'c',2\nTotal,0\n";
  const stdout = "# a\nt,n\n'c',2\n'a,b',3\nTotal,0\n";
  const guessed = spillway(['sort', '--by', by], { input });
  expect(guessed).toMatchObject({ status: 0, stdout });
  expect(guessed.stderr.match(/--\w+/g).sort()).toEqual(['--comment', '--footer', '--quote']);
  const flags = ['--comment', '#', '--footer', '1', '--quote', "'", '--escape', '"'];
  expect(spillway(['sort', '--by', by, ...flags], { input })).toEqual({ status: 0, stdout, stderr: '' });
});

describe('the sequences at the end of a GFF file', () => {
  const [top, rows] = ['##gff-version 3\n', ['c\ts\tgene\t20\n', 'c\ts\tgene\t7\n']];
  const fasta = (lines) => `##FASTA\n>d\n${'TTGACA\n'.repeat(lines)}>c\nACGT\n`;

  test('stay there in their order', () =>
    expectReversed('g.gff3', { top, rows, bottom: fasta(2) }, { by: '4:number' }, [COMMENTS, FOOTER]));

  test('are refused if they are too long for a footer', async () => {
    const error = await failEveryWay(sandbox(), 'g.gff3', top + rows.join('') + fasta(2000), {
      by: '4:number',
    });
    expect(error.message).toMatch(/FASTA sequences.*Cut them off/);
  });
});

test('a name among columns that blanks set apart is refused with the remedy', async () => {
  const error = await failEveryWay(sandbox(), 'co2.txt', '# year  mean\n  1960  316.9\n', {
    by: 'mean:number',
  });
  expect(error.message).toMatch(/no column 'mean'.*blanks.*give the number/);
});

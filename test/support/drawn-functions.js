// Draws the sources of functions on rows, and rows whose shape changes midway.

/** Names that would do harm as code, or that every object inherits. */
export const HOSTILE_NAMES = [
  '__proto__',
  'constructor',
  "');process.exit(7);//",
  '"]=process.exit(7)//',
  '`+process.exit(7)+`\\',
  'a.b',
  '7',
];

/** Each takes the names of two fields, which are valid identifiers, and one of any kind as a literal. */
const MAPS = [
  (a, b) => `(row) => ({ x: row.${a}, y: row.${b} })`,
  (a, _, n) => `({ ${a}: x = 'none', ${n}: y }) => ({ x, y })`,
  (a) => `(row) => { const same = row; const { ${a}: x } = same; return { x }; }`,
  (a, b) => `(row) => { let some = row; if (row.${a}) some = { ${b}: 1 }; return { x: some.${b} }; }`,
  (a) => `({ ${a}: x, ...rest }) => ({ ...rest, x })`,
  (a, _, n) => `({ ${n}: x, id, ...rest }) => ({ ${a}: id, ...rest, ${n}: x })`,
  (a, b) => `({ ${a}: _, ...rest }) => { const { ${b}: x, ...less } = { ${b}: 0, ...rest }; return less; }`,
  (a) => `(row) => { const { ${a}: x, ...rest } = row; return row.id % 2 ? rest : row; }`,
  (a, b) => `({ ${a}: x, ...rest }) => ({ x: rest.${a}, y: rest.${b} })`,
  (a, _, n) =>
    `(row) => { const { ${a}: x } = row; delete row.${a}; delete row[${n}]; return { ...row, x }; }`,
  (a) => `(row) => { delete row.${a}; if (row.id % 11 === 7) throw new Error('seven'); return row; }`,
  (a) => `(row) => { if (row.id % 2) delete row.${a}; return row; }`,
  (a) => `(row) => { if (row.id % 2) return row; delete row.${a}; return row; }`,
  (a) => `(row) => { const copy = { ...row }; delete row.${a}; return copy; }`,
  (a) => `(row) => { const copy = { ...row }; delete copy.${a}; return row; }`,
  (a) => `(row) => { const same = row; delete same.${a}; return row; }`,
  (a, b) => `(row) => ({ [row.id % 2 ? '${a}' : '${b}']: 1, ...row })`,
  (a, b) => `(row) => ({ x: row[row.${a} ? '${a}' : '${b}'] })`,
  (a) => `function (row) { return { x: arguments[0].${a}, y: row.id }; }`,
  (a, b) => `(...all) => ({ x: all[0].${a}, y: all[0].${b} })`,
  (a) => `(row) => { const get = () => row.${a}; return { x: [1, 2].map(get) }; }`,
  (a) => `(row) => { const inner = (row) => row.${a}; return { x: inner({ ${a}: row.id }) }; }`,
  (a, _, n) => `(row) => ({ x: '${a}' in row, y: ${n} in row, z: Object.hasOwn(row.user ?? {}, 'city') })`,
  () => '(row) => ({ x: row.user?.city, y: row.user?.home?.zip, z: row.tags?.length, w: row.tags?.[0] })',
  () => '(row) => ({ x: row.user.city, y: row.name.length })',
  () => "({ user: { city = 'nowhere', home: { zip } = {} } = { city: 'no user' } }) => ({ city, zip })",
  () => '({ user: {}, id }) => ({ id })',
  () => '(row) => ({ x: Object.keys(row).join() })',
  (a) => `(row) => ({ x: row.hasOwnProperty('${a}') })`,
  () => '(row) => ({ x: JSON.stringify(row) })',
  (a) => `(row) => ({ ...row, ${a}: 'set' })`,
  (a, b) => `(row) => ({ ...row, added: row.${a}, ${b}: row.user?.city })`,
  (a, _, n) => `(row) => ({ ...row, [${n}]: row.${a}, 3: 'three' })`,
  (a, b) => `(row) => ({ ${a}: 'first', ...row, last: row.${b} })`,
  (a) => `(row) => ({ ...row, ${a}: undefined, ...(row.id % 2 ? { odd: 'a,"b"\\n' } : {}) })`,
  (a) => `(row) => ({ ...row, get x() { return this.${a}; } })`,
  (a) => `(row) => (row.id % 3 ? { ...row, ${a}: [null, 1.5, true, '=1+1', { a: 1 }][row.id % 5] } : row)`,
  (a) => `(row) => (row.id % 3 ? { ...row, ${a}: 1 } : { only: row.id })`,
  (a, b) => `(row) => { row.z = 1; row.${a} = row.${b}; return row; }`,
  (a) => `(row) => { row.${a} += '!'; row.other ??= 'made'; return row; }`,
  (a, b) => `(row) => { [row.${a}, row.${b}] = [row.${b}, row.${a}]; return row; }`,
  (a) => `(row) => { delete row.${a}; row.${a} = 'moved'; return row; }`,
  (a) => `(row) => { const copy = { ...row }; copy.x = row.${a}; return copy; }`,
  () => "(row) => { if (row.user?.city) row.user.city = 'changed'; return row; }",
  () => "(row) => { row.seen = true; if (row.id % 11 === 7) throw new Error('seven'); return row; }",
  (a) => `async (row) => { await 0; return { ...row, later: row.${a} }; }`,
  (a) => `(row) => (row.id % 5 === 3 ? Promise.resolve({ x: row.${a} }) : { y: row.id })`,
  () => '(row) => row',
];

const FILTERS = [
  (a) => `(row) => row.${a}`,
  () => '({ id }) => id % 4 !== 1',
  (_, __, n) => `(row) => row && row[${n}] !== 'Oslo'`,
  () => "(row) => row.user?.city !== 'Oslo'",
  () => "(row) => !row.tags?.includes?.('b')",
  () => "(row) => { row.tags?.push?.('pushed'); return true; }",
  () => '(row) => { row.marked = 1; return row.id % 5; }',
  () => "(row) => { if (row.id % 13 === 9) throw new TypeError('nine'); return true; }",
  () => 'async (row) => row.id % 3',
  () => '(row) => row',
];

const FLAT_MAPS = [
  (a, b) => `(row) => [{ x: row.${a} }, { x: row.${b} }]`,
  (a) => `function* (row) { yield { x: row.${a} }; if (row.id % 2) yield { ...row }; }`,
  (a) => `async function* ({ id, ${a}: x }) { if (id % 2) yield { x }; }`,
];

const FIELDS = ['name', 'city', 'amount', 'note', 'user', 'tags', 'absent'];

export function drawSteps({ below, pick }) {
  return Array.from({ length: 1 + below(3) }, () => {
    const [kind, forms] = pick([
      ['map', MAPS],
      ['map', MAPS],
      ['map', MAPS],
      ['filter', FILTERS],
      ['filter', FILTERS],
      ['flatMap', FLAT_MAPS],
    ]);
    return [
      kind,
      pick(forms)(pick(FIELDS), pick(FIELDS), JSON.stringify(pick([...FIELDS, ...HOSTILE_NAMES]))),
    ];
  });
}

/** Every form of function once, each as the only step. */
export function everyForm({ pick }) {
  return Object.entries({ map: MAPS, filter: FILTERS, flatMap: FLAT_MAPS }).flatMap(([kind, forms]) =>
    forms.map((form) => [[kind, form(pick(FIELDS), pick(FIELDS), JSON.stringify(pick(HOSTILE_NAMES)))]]),
  );
}

const TEXTS = [
  'Oslo',
  'Lima',
  '',
  'a,b',
  'say "hi"',
  'two\nlines',
  'Åse 東京 😀',
  ' padded ',
  '=SUM(1)',
  'back\\slash',
  '-5',
];
const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;

/** The text of a table, and its rows. Later rows are short, or quoted where they need not be. */
export function drawTable({ below, pick }, count) {
  const names = ['id', 'name', pick(HOSTILE_NAMES), 'city', 'amount', 'note'];
  const cell = (text, isLate) => (/[",\n]/.test(text) || (isLate && below(4) === 0) ? quoted(text) : text);
  const lines = [names.map((name) => cell(name)).join()];
  const rows = [];
  for (let id = 0; id < count; id++) {
    const isLate = id > count / 2;
    const cells = [String(id), pick(TEXTS), pick(TEXTS), pick(TEXTS), `${below(90)}.50`, pick(TEXTS)];
    if (isLate && below(6) === 0) cells.length = 2 + below(4);
    lines.push(cells.map((text) => cell(text, isLate)).join());
    rows.push(Object.fromEntries(cells.map((text, column) => [names[column], text])));
  }
  const end = pick(['\n', '\r\n']);
  return { text: lines.join(end) + end, rows };
}

/** Lines of JSON. Later ones have other fields, orders and spellings, and with `hasFaults` some are not JSON. */
export function drawJsonLines({ below, pick, shuffled }, count, hasFaults) {
  const text = () => JSON.stringify(pick(TEXTS));
  const odd = [
    'null',
    '1.50',
    '1e2',
    '-0.25',
    '"\\u00e9\\/"',
    '[ ]',
    '{}',
    '[1,{"city":2}]',
    'true',
    '{"city":{"a":1},"city":3}',
  ];
  if (below(3) === 0) odd.push('12345678901234567890', '0.12345678901234567890123');
  return Array.from({ length: count }, (_, id) => {
    let fields = [
      ['id', id],
      ['name', text()],
      ['user', `{"city":${text()},"home":{"zip":${below(99)}},"age":${below(99)}}`],
      ['amount', below(900) / 4],
      ['tags', pick(['["a","b"]', '[]', '["c"]'])],
      ['note', text()],
    ];
    const line = (comma) =>
      `{${fields.map(([name, value]) => `${JSON.stringify(name)}:${value}`).join(comma)}}`;
    if (id < count / 2) return line(',');
    if (below(2)) fields.splice(1 + below(5), 1);
    if (below(2)) fields.push([pick([...HOSTILE_NAMES, ...FIELDS]), pick(odd)]);
    if (below(4) === 0) fields = shuffled(fields);
    if (hasFaults && below(12) === 0) fields.push(['unread', pick(['01', '"\\x"', '[1,]', 'nul', '{"a"}'])]);
    return line(pick([',', ',', ' , ']));
  });
}

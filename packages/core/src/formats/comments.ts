// Finds the comment and meta lines at the top of an input, as VCF, GFF, SAM and scientific tables have them.

import { COMMENT_STYLES, couldBeNames, isFigure, standsOverFigures } from './header.js';
import { firstRows, type Passage, usualWidth } from './rows.js';
import { examineTable, type TableHints } from './table.js';

export interface Comments {
  /** What they start with. */
  readonly mark: string;
  /** Where the first line below them starts. */
  readonly end: number;
  /** Whether they announce tab-separated rows in which quotes are text: VCF, GFF or SAM. */
  readonly isGenomic: boolean;
  /** Whether they announce rows that have no header. */
  readonly isHeaderless: boolean;
}

const HEADERLESS = /^(##gff-version|##gtf-version|#!genome-build|@(HD|SQ|RG|PG|CO)\t|track \w+=|browser )/;
const GENOMIC = /^(##fileformat=VCF|##gff-version|##gtf-version|#!genome-build|@(HD|SQ|RG|PG|CO)\t)/;
/** A `#` that may be part of a value or a name, as in `#ff0000`, `#1` or `#CHROM`. */
const TIGHT = /^#[^\s#!]/;

/** `mark` is undefined if it has to be detected. Empty lines between comments count with them. */
export function findComments(passage: Passage, terminator: string, mark?: string): Comments | undefined {
  const { text, start } = passage;
  const opening = text.slice(start, start + 100);
  const style = COMMENT_STYLES.find(([first]) => first.test(opening));
  if (mark === '' || (mark === undefined && !style)) return undefined;
  const isComment = (line: string): boolean =>
    mark ? line.startsWith(mark) : Boolean(style?.[1].test(line));
  let end = start;
  for (const [line, next] of linesOf(text, start, terminator)) {
    if (isComment(line)) end = next;
    else if (line.trim() !== '') break;
  }
  if (end === start) return undefined;
  if (!mark && !GENOMIC.test(opening) && areValues(passage, end, terminator)) return undefined;
  return {
    mark: mark ?? (style?.[0].exec(opening)?.[0] as string),
    end,
    isGenomic: GENOMIC.test(opening),
    isHeaderless: HEADERLESS.test(opening),
  };
}

/**
 * Lines that start with the mark are records if there are no others. Lines like `#1` are also records if more of them
 * come further down, or if they fit the table: they have as many cells as the line below them, and figures, or else
 * as few figures as the lines below.
 */
function areValues({ text, start, isAll }: Passage, end: number, terminator: string): boolean {
  const isTight = TIGHT.test(text.slice(start, start + 2));
  if (end === text.length) return isAll || isTight;
  if (!isTight) return false;
  const below = [...linesOf(text, end, terminator)].map(([line]) => line);
  // A block of comments may have a counterpart on the last line, such as Zeek's `#close`.
  const inner = text.indexOf(terminator, start) < end - 1 ? below.slice(0, -1) : below;
  if (inner.filter((line) => TIGHT.test(line)).length > below.length / 10) return true;
  const widthOf = (line = ''): number => line.split(/[,;|\t]/).length;
  const hasFigures = (line: string): boolean =>
    line
      .split(/[,;|\t]/)
      .slice(1)
      .some(isFigure);
  const areWords = widthOf(below[0]) > 1 && !below.slice(0, 2).some(hasFigures);
  return [...linesOf(text.slice(0, end), start, terminator)].every(
    ([line]) => (hasFigures(line) || (areWords && TIGHT.test(line))) && widthOf(line) === widthOf(below[0]),
  );
}

/** Returns where the header starts if it is itself written as a comment, as `#CHROM POS` and `# x,y` are. */
export function commentedHeader(passage: Passage, comments: Comments, hints: TableHints): number | undefined {
  const { text, start } = passage;
  const lines = [...linesOf(text.slice(0, comments.end), start, hints.terminator)];
  const body = examineTable({ ...passage, start: comments.end }, { ...hints, findsTitles: false });
  if (body.hasNames) return undefined;
  const width = usualWidth(body.header ? [body.header, ...body.rows] : []);
  const rowOf = (line: string) => firstRows({ text: line, start: 0, isAll: true }, body, 1)[0];
  const fits = (line: string): boolean => width === 0 || rowOf(line)?.cells.length === width;
  // Of `#name,unit` lines the first has the names. Of free text, only the last line can.
  let index = lines.length - 1;
  while (
    width > 1 &&
    [index - 1, index].every((at) => TIGHT.test(lines[at]?.[0] ?? '') && fits(lines[at]?.[0] ?? ''))
  )
    index--;
  const [line, next] = lines[index] as [string, number];
  const lineStart = next - line.length;
  const { hasNames } = examineTable({ text: line, start: 0, isAll: true }, { ...hints, findsTitles: false });
  if (hasNames) return lineStart;
  const row = rowOf(line);
  if (!row || !fits(line) || !couldBeNames(row)) return undefined;
  if (!body.header) return lineStart;
  if (standsOverFigures(body.header, body.rows)) return undefined;
  return TIGHT.test(line) || !couldBeNames(body.header) ? lineStart : undefined;
}

/** Yields each line with its line end, and where the next one starts. */
export function* linesOf(text: string, start: number, terminator: string): Generator<[string, number]> {
  while (start < text.length) {
    const next = text.indexOf(terminator, start) + 1 || text.length;
    yield [text.slice(start, next), next];
    start = next;
  }
}

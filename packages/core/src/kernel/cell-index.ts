// The index of some rows of a table, which tells where their cells stand in the input. Both compilers read this file.
//
// A row of n cells has n + 1 bounds, each a u32 address: the byte before the row, each delimiter, and the end of the
// row's text. So a cell lies between two neighbouring bounds. A row also has an entry of the i32 words below.

/** Where the row's first bound is, in words from the start of memory. */
export const ROW_BOUNDS = 0;
export const ROW_CELLS = 1;
export const ROW_FLAGS = 2;
/** The number of lines before the row. */
export const ROW_LINE = 3;
/** The address after its line end. */
export const ROW_END = 4;
export const ROW_WORDS = 5;

// The flags of a row. With none, each cell's bytes are its text.
/** A cell starts with a double quote. */
export const HAS_QUOTES = 1;
export const MAY_EXCEED_ASCII = 2;
/** The table has escapes, padding or other quotes, or the row has a quote or a line break in an unquoted cell. */
export const IS_IRREGULAR = 4;

// Plain numbers with a point are evidence of the decimal mark, and are of two kinds: like `1.5`, and like `1.234`.
export const POINT_ONE_WAY = 1;
export const POINT_BOTH_WAYS = 2;
/** A double holds every whole number of so many digits. */
export const EXACT_DIGITS = 15;

// The two forms of plain date.
export const DATE_WITHOUT_ZONE = 1;
export const DATE_WITH_ZONE = 2;

/** Marks a cell that has to be read by itself, among the ends of gathered cells. */
export const NOT_GATHERED = 1;

/** In place of a column to copy: the next of the cells that the host has encoded. */
export const NEW_CELL = -1;

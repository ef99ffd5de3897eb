import type { FileLayout } from '#core/formats';

/** One input, and how many of its lines have been tallied. */
export interface InputPosition {
  readonly name: string;
  readonly layout: FileLayout;
  /** Whether the layout's width is that of a header. */
  readonly hasHeader?: boolean;
  lines: number;
}

/** Names a place for a message. `line` counts from zero, after the lines that have been tallied. */
export function placeIn({ name, layout, lines }: InputPosition, line: number): string {
  return layout.format === 'numbers' ? name : `${name}, line ${lines + line + 1}`;
}

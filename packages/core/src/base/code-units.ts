/**
 * `text.charCodeAt(index)` for hot loops. V8 has many kinds of string, and a loop that has seen five of them would look
 * the method up for each character. It inlines the method only if it is named in full, and not held in a variable.
 */
export function unitAt(text: string, index: number): number {
  return String.prototype.charCodeAt.call(text, index);
}

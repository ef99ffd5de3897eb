/**
 * A part of a file name that no other file is likely to have. Files are created exclusively, so it need not be secret.
 */
export function uniqueName(): string {
  return `spillway-${process.pid}-${Math.random().toString(36).slice(2)}`;
}

import { SpillwayError } from '../base/errors.js';

/** The bytes are intact, but this Node or this release cannot make the value that they stand for. */
export class UnsupportedValueError extends SpillwayError {
  constructor(message: string, options?: ErrorOptions) {
    super('SPILLWAY_INPUT', message, options);
  }
}

export function unknownKind(what: string): UnsupportedValueError {
  return new UnsupportedValueError(
    `A stored value has ${what}, which this version of Spillway does not know. Upgrade spillway.`,
  );
}

export function missingInNode(what: string, options?: ErrorOptions): UnsupportedValueError {
  const message = `A stored value holds ${what}, which Node ${process.versions.node} does not have. Read it with a newer Node.`;
  return new UnsupportedValueError(message, options);
}

// The name 'spillway' does not resolve here, because bench/ has a package.json of its own.
export * from '../../dist/index.js';

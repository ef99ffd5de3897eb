import { gunzipSync, gzipSync } from 'node:zlib';

export const gzipCompressor = {
  compress: (bytes) => gzipSync(bytes),
  decompress: (bytes) => gunzipSync(bytes),
};

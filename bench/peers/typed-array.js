// Sorts 64-bit floats wholly in memory: node typed-array.js INPUT OUTPUT

import { readFileSync, writeFileSync } from 'node:fs';

const [input, output] = process.argv.slice(2);
const { buffer, byteOffset, length } = readFileSync(input);
writeFileSync(output, new Float64Array(buffer, byteOffset, length / Float64Array.BYTES_PER_ELEMENT).sort());

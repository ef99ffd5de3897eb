// The entry of a thread that only sorts files.

import { serveSteps } from '../runtime/serve.js';
import { FILE_STEPS } from './file-steps.js';

serveSteps(FILE_STEPS);

// The entry of a thread that only sorts files.

import { serveSteps } from '../threads/serve.js';
import { FILE_STEPS } from './file-requests.js';

serveSteps(FILE_STEPS);

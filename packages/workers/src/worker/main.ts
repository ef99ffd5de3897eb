// The entry of a thread that can do any work.

import { serveSteps } from '../threads/serve.js';
import { ALL_STEPS } from './all-requests.js';

serveSteps(ALL_STEPS);

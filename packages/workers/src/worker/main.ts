// The entry of a thread that can do any work.

import { serveSteps } from '../runtime/serve.js';
import { ALL_STEPS } from './all-steps.js';

serveSteps(ALL_STEPS);

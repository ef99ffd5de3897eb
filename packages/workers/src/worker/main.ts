// The entry of a thread that can do any work.

import { allSteps } from './all-steps.js';
import { serve } from './serve.js';

serve(allSteps);

// The entry of a thread that can do any work.

import { serve } from '../runtime/serve.js';
import { allSteps } from './all-steps.js';

serve(allSteps);

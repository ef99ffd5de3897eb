// The entry of a thread that only sorts files.

import { serve } from '../runtime/serve.js';
import { fileSteps } from './file-steps.js';

serve(fileSteps);

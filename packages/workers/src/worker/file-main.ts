// The entry of a thread that only sorts files.

import { fileSteps } from './file-steps.js';
import { serve } from './serve.js';

serve(fileSteps);

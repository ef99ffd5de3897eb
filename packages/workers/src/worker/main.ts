// The entry of a thread that can do any work.

import { serveRequests } from '../threads/serve.js';
import { ALL_REQUESTS } from './all-requests.js';

serveRequests(ALL_REQUESTS);

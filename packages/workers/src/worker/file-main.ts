// The entry of a thread that only sorts files.

import { serveRequests } from '../threads/serve.js';
import { FILE_REQUESTS } from './file-requests.js';

serveRequests(FILE_REQUESTS);

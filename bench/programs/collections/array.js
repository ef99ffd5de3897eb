import { fillAndIterate } from './fill-and-iterate.js';

fillAndIterate([]);

// For `node --import`, so that a test or a script can import `rubric-cms` from anywhere.
import { registerResolver } from './resolver.ts';

registerResolver();

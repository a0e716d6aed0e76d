import { ErrorHandler } from '../errors/error-handler.ts';
import type { Rubric } from './rubric.ts';

/** A base for a plugin's rules. `site.instanceOf(TheClass)` gives the site's one instance. */
export class Service extends ErrorHandler {
  readonly site: Rubric;

  constructor(site: Rubric) {
    super();
    this.site = site;
  }
}

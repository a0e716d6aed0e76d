import { setImmediate } from 'node:timers/promises';
import { type Result, Service, type User } from 'rubric-cms';
import { Entries } from 'rubric-cms/plugins/rubric';
import { type ExportFormat, exportFormats } from './export-format.ts';

/** Writes all that a user owns, in any registered format. */
export class Exporter extends Service {
  formatNamed(name: string): Result<ExportFormat> {
    const formats = this.site.registry(exportFormats);
    const known = formats.keys().join(', ');
    return (
      formats.get(name) ??
      this.error('There is no export format “[_1]”. There are: [_2]', name, known).withStatus(404)
    );
  }

  async *write(format: ExportFormat, user: User): AsyncGenerator<string> {
    const { site } = this;
    for await (const piece of format.write(site.instanceOf(Entries).ownedBy(user), {
      site,
      user,
    })) {
      yield piece;
      // SQLite answers at once, so nothing else would let other requests in.
      await setImmediate();
    }
  }
}

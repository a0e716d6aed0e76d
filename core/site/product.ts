import { createRequire } from 'node:module';
import { resolve } from 'node:path';

interface Manifest {
  name: string;
  version: string;
  rubric: { bundledPlugins: string[] };
}

const manifest: Manifest = createRequire(import.meta.url)('rubric-cms/package.json');

/** Facts about this installation of Rubric. */
export const product = {
  name: 'Rubric',
  code: 'RUBRIC',
  packageName: manifest.name,
  version: manifest.version,
  /** The version of the plugin API, which plugins state a range of. */
  apiVersion: '1.0.0',
  /** The folder with the bundled `plugins/`, `tmpl/` and `l10n/`. */
  dir: resolve(import.meta.dirname, '../..'),
  bundledPlugins: manifest.rubric.bundledPlugins,
} as const;

// The rules about imports that depend on where a file is or on what its plugin declares, and so
// are beyond Biome's patterns. Part of `npm run lint`.

import { globSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';

const root = process.argv[2] ?? '.';
const IMPORT = /(?:\bfrom|\bimport|\bdeclare module)\s*\(?'([^']+)'/g;
const PLUGIN_IMPORT = /^rubric-cms\/plugins\/([^/]+)$/;

const read = (file: string) => readFileSync(join(root, file), 'utf8');
const sourcesOf = (folder: string) => globSync(`${folder}/**/*.ts`, { cwd: root });
const importsOf = (file: string) =>
  [...read(file).matchAll(IMPORT)].map((match) => match[1] as string);
const partsOf = (path: string) => path.split(sep);

function declaredDependencies(plugin: string): string[] {
  const code = sourcesOf(`plugins/${plugin}`)
    .map(read)
    .find((text) => text.includes('definePlugin({'));
  const lists = [...(code ?? '').matchAll(/^ {2}(?:requires|after): \[([^\]]*)\]/gm)];
  return lists.flatMap(([, list = '']) =>
    [...list.matchAll(/'([a-z0-9-]+)/g)].map((match) => match[1] as string),
  );
}

function pluginFaults(file: string): string[] {
  const [, plugin = ''] = partsOf(file);
  return importsOf(file).flatMap((specifier) => {
    if (specifier.startsWith('.')) {
      const isInside = join(dirname(file), specifier).startsWith(join('plugins', plugin) + sep);
      return isInside
        ? []
        : `${file}: ${specifier} is outside the plugin. Import from 'rubric-cms'.`;
    }
    if (!specifier.startsWith('rubric-cms/') || specifier === 'rubric-cms/testing') return [];
    const other = PLUGIN_IMPORT.exec(specifier)?.[1] ?? '';
    return declaredDependencies(plugin).includes(other)
      ? []
      : `${file}: ${specifier} is not a plugin that it requires.`;
  });
}

/** For each folder, such as `core/web` or `plugins/rubric/pages`, the folders that it imports. */
function folderGraph(files: string[]): Map<string, Set<string>> {
  const graph = new Map<string, Set<string>>();
  for (const file of files) {
    const folder = dirname(file);
    const targets = importsOf(file)
      .filter((specifier) => specifier.startsWith('.'))
      .map((specifier) => dirname(join(folder, specifier)))
      .filter((target) => target !== folder);
    graph.set(folder, new Set([...(graph.get(folder) ?? []), ...targets]));
  }
  return graph;
}

function findCycles(graph: Map<string, Set<string>>): string[] {
  const cycles: string[] = [];
  const finished = new Set<string>();
  function visit(folder: string, path: string[]): void {
    if (path.includes(folder)) {
      cycles.push(
        `Folders import each other: ${[...path.slice(path.indexOf(folder)), folder].join(' → ')}`,
      );
    } else if (!finished.has(folder)) {
      for (const target of graph.get(folder) ?? []) visit(target, [...path, folder]);
      finished.add(folder);
    }
  }
  for (const folder of graph.keys()) visit(folder, []);
  return cycles;
}

const pluginFiles = sourcesOf('plugins');
const faults = [
  ...pluginFiles.flatMap(pluginFaults),
  ...findCycles(folderGraph([...sourcesOf('core'), ...pluginFiles])),
];
for (const fault of faults) console.error(fault);
process.exitCode = faults.length === 0 ? 0 : 1;

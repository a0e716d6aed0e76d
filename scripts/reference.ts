// Builds the parts of the manual that must follow the code. A test compares them with the files.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { applications, PluginLoader, product, type Rubric } from 'rubric-cms';
import { listMarkers } from '../core/templates/markers.ts';
import { listTemplates } from '../core/templates/template-files.ts';

const code = (text: string) => `\`${text}\``;
const codes = (texts: string[]) => texts.map(code).join(' ');

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]) =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(head), `|${head.map(() => '---').join('|')}|`, ...rows.map(line)].join('\n');
}

function callbackTable(site: Rubric): string {
  const rows = site.callbacks.points
    .entries()
    .map(({ key, owner, item: { description, filter, variants } }) => {
      const known = variants === 'any' ? 'any name' : codes(variants?.() ?? []);
      return [code(key), description, known, filter ? 'yes' : '', owner];
    });
  return table(['Point', 'When', 'Variants', 'Veto', 'From'], rows);
}

function markerTables(site: Rubric): string {
  const owners = [{ id: 'core', dir: product.dir }, ...site.instanceOf(PluginLoader).loaded];
  const sections = owners.flatMap(({ id, dir }) => {
    const rows = listTemplates(join(dir, 'tmpl'))
      .sort()
      .map((name) => {
        const source = readFileSync(join(dir, 'tmpl', `${name}.hbs`), 'utf8');
        const parts = [...source.matchAll(/<MT_(?:LAYOUT|INCLUDE) name="([^"]+)">/g)].map(
          (match) => match[1] as string,
        );
        return [code(name), codes(listMarkers(source)), codes([...new Set(parts)])];
      });
    return rows.length === 0
      ? []
      : `### ${id}\n\n${table(['Template', 'Markers', 'Made with'], rows)}`;
  });
  return sections.join('\n\n');
}

function routeTable(site: Rubric): string {
  const rows = site
    .registry(applications)
    .items()
    .flatMap((app) =>
      app.modes
        .entries()
        .map(({ key, owner, item: { paths = [], methods, access, session } }) => [
          code(`${app.id}::${key}`),
          codes(paths.map((path) => app.basePath + path)),
          Object.keys(methods).join(' '),
          session === false ? `${access}, no session` : access,
          owner,
        ]),
    );
  return table(['Mode', 'Paths', 'Methods', 'Access', 'From'], rows);
}

/** Fills each `<!-- generated: NAME -->` … `<!-- end -->` and `<!-- file: PATH -->` … `<!-- end -->`. */
export function fillPage(page: string, site: Rubric): string {
  const tables: Record<string, (site: Rubric) => string> = {
    callbacks: callbackTable,
    markers: markerTables,
    routes: routeTable,
  };
  return page.replace(
    /(<!-- (generated|file): (\S+) -->\n).*?(<!-- end -->)/gs,
    (_all, start, kind, name, end) => {
      const content = kind === 'file' ? fenced(name) : tables[name]?.(site);
      if (content === undefined) throw new Error(`There is no table "${name}".`);
      return `${start}${content}\n${end}`;
    },
  );
}

function fenced(file: string): string {
  return `\`\`\`${file.split('.').at(-1)}\n${readFileSync(join(product.dir, file), 'utf8')}\`\`\``;
}

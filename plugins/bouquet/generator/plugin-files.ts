import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findFile, pluginProjectFiles, product } from 'rubric-cms';
import type { Table } from '../schema/tables.ts';
import { nameModules, type TableModule } from './module-names.ts';
import { Code, expand, layOut, stringLiteral } from './source-code.ts';

export interface Blueprint {
  id: string;
  /** The plugin's folder. */
  dir: string;
  /** Without a password. */
  database: string;
  tables: Table[];
  /** Files in this folder are used in place of the bundled ones of the same name. */
  tmplPath?: string;
}

/** The content of each file, by its path within the plugin. */
export type PluginFiles = Map<string, string>;

const BUNDLED = [join(import.meta.dirname, 'scaffold'), join(import.meta.dirname, '../tmpl')];
const SCAFFOLD = ['index.ts', 'tables.ts', 'README.md'];
const TEMPLATES = ['tables', 'search', 'form', 'results'].map((part) => `bouquet_${part}.hbs`);

export function pluginFiles(blueprint: Blueprint): PluginFiles {
  const folders = blueprint.tmplPath ? [blueprint.tmplPath, ...BUNDLED] : BUNDLED;
  const read = (name: string) => readFileSync(findFile(folders, name) as string, 'utf8');
  const modules = nameModules(blueprint.tables);
  const values = pluginValues(blueprint, modules);

  const files: PluginFiles = pluginProjectFiles(blueprint.id, blueprint.dir);
  for (const name of SCAFFOLD) files.set(name, fill(read(`${name}.in`), values));
  for (const name of TEMPLATES) files.set(`tmpl/${name}`, read(name));
  const tableSource = read('table.ts.in');
  for (const { table, file } of modules) {
    const TABLE = expand('export default defineTable(', describeTable(table), ');');
    files.set(`tables/${file}.ts`, fill(tableSource, { ...values, TABLE }));
  }
  return files;
}

function pluginValues({ id, database }: Blueprint, modules: TableModule[]) {
  const title = id.charAt(0).toUpperCase() + id.slice(1).replaceAll('-', ' ');
  const imports = modules.map(({ identifier, file }) =>
    ['import', identifier, 'from', `${stringLiteral(`./tables/${file}.ts`)};`].join(' '),
  );
  const identifiers = modules.map(({ identifier }) => new Code(identifier));
  return {
    ID: id,
    TITLE: title,
    API: product.apiVersion,
    DATABASE: layOut('const DATABASE = ', database, ';'),
    IMPORTS: imports.join('\n'),
    TABLES: layOut('export const tables = ', identifiers, ';'),
  };
}

/** What goes without saying is left out. */
function describeTable({ name, schema, kind, secret, columns, primaryKey, foreignKeys }: Table) {
  return {
    name,
    schema,
    kind: kind === 'table' ? undefined : kind,
    secret,
    columns: columns.map((column) => ({ ...column })),
    primaryKey: primaryKey?.length ? primaryKey : undefined,
    foreignKeys: foreignKeys?.length ? foreignKeys.map((key) => ({ ...key })) : undefined,
  };
}

function fill(text: string, values: Record<string, string>): string {
  return text.replace(/__([A-Z]+)__/g, (whole, name: string) => values[name] ?? whole);
}

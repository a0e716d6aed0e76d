import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { failure } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { translate } from '../l10n/translate.ts';
import type { Command, CommandContext } from '../plugins/commands.ts';
import { TEMPLATE_EXTENSION } from '../templates/template-files.ts';
import { nearestName } from '../text/nearest.ts';
import { alignColumns } from './terminal.ts';

function listOriginals({ site, print }: CommandContext) {
  const { files } = site.templates;
  const rows = [...files.originals().keys()].sort().map((name) => {
    const isOverridden = existsSync(join(files.altFolder, name));
    return [name, isOverridden ? translate('overridden') : ''];
  });
  for (const line of alignColumns(rows)) print(line);
}

function copyOriginal({ site, args: [wanted = ''], print }: CommandContext) {
  const { files } = site.templates;
  const originals = files.originals();
  const name = originals.has(wanted) ? wanted : wanted + TEMPLATE_EXTENSION;
  const original = originals.get(name);
  if (!original) {
    const nearest = nearestName(name, originals.keys());
    if (nearest) return failure('There is no template [_1]. Did you mean [_2]?', wanted, nearest);
    return failure('There is no template [_1].', wanted);
  }

  const copy = join(files.altFolder, name);
  if (existsSync(copy)) return failure('[_1] exists already.', copy);
  mkdirSync(dirname(copy), { recursive: true });
  // Not copyFile, which would keep the permissions of a read-only installation.
  writeFileSync(copy, readFileSync(original));
  return print(relative(process.cwd(), copy));
}

export const templateCommands: Command[] = [
  {
    usage: 'template list',
    description: phrase('list the templates and stylesheets'),
    run: listOriginals,
  },
  {
    usage: 'template copy <name>',
    description: phrase('copy a template or a stylesheet into the site, for editing'),
    run: copyOriginal,
  },
];

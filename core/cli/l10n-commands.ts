import { join, relative, resolve } from 'node:path';
import { failure, messageOf } from '../errors/failure.ts';
import { auditComponent, type Component, type FileReport, writeBlanks } from '../l10n/audit.ts';
import { canonicalTag } from '../l10n/locale-files.ts';
import { phrase } from '../l10n/phrases.ts';
import { translate } from '../l10n/translate.ts';
import type { Command, CommandContext } from '../plugins/commands.ts';
import { PluginLoader } from '../plugins/plugin-loader.ts';
import { KERNEL } from '../registries/registry.ts';
import { product } from '../site/product.ts';
import type { Rubric } from '../site/rubric.ts';

const SITE = 'this site';

/** The kernel, each plugin, and last the site, whose files may translate anything. */
function componentsOf(site: Rubric): Component[] {
  const kernel: Component = {
    id: KERNEL,
    l10nFolder: join(product.dir, 'l10n'),
    sourceFolders: [join(product.dir, 'core'), join(product.dir, 'tmpl')],
    buildsOn: [],
  };
  const plugins = site.instanceOf(PluginLoader).records.map(({ id, dir }) => ({
    id,
    l10nFolder: join(dir, 'l10n'),
    sourceFolders: [dir],
    buildsOn: [kernel.l10nFolder],
  }));
  const others = [kernel, ...plugins];
  const overrides = resolve(site.dir, site.config.alt_template_path);
  const own: Component = {
    id: SITE,
    l10nFolder: join(site.dir, 'l10n'),
    sourceFolders: [...others.flatMap((other) => other.sourceFolders), overrides],
    buildsOn: others.map((other) => other.l10nFolder),
  };
  return [...others, own];
}

function newLocale({ site, args: [wanted = ''], options, print }: CommandContext) {
  const tag = canonicalTag(wanted);
  if (!tag) return failure('“[_1]” is not a language tag.', wanted);
  const component = componentsOf(site).find(({ id }) => id === (options.plugin ?? SITE));
  if (!component) return failure('There is no plugin “[_1]”.', String(options.plugin));
  try {
    const { file, blanks } = writeBlanks(component, tag);
    return print(translate('[_2] has [quant,_1,phrase,phrases] to fill in.', blanks, file));
  } catch (error) {
    return failure(
      'Cannot read [_1]: [_2]',
      join(component.l10nFolder, `${tag}.json`),
      messageOf(error),
    );
  }
}

function findingsOf({ missing, unused, malformed }: FileReport): string[] {
  return [
    ...malformed.map(({ message, detail }) =>
      translate('malformed: [_1]', translate(message, detail)),
    ),
    ...missing.map((source) => translate('missing: [_1]', source)),
    ...unused.map((source) => translate('unused: [_1]', source)),
  ];
}

function checkLocales({ site, options, print }: CommandContext) {
  // In a checkout the site's folder is the kernel's, whose report then stands for both.
  const byFile = Map.groupBy(componentsOf(site).flatMap(auditComponent), (report) => report.file);
  const reports = [...byFile.values()].map(([report]) => report as FileReport);
  const faulty = reports.filter((report) => findingsOf(report).length > 0);

  if (options.json) {
    const describe = ({ malformed, ...report }: FileReport) => ({
      ...report,
      malformed: malformed.map(({ message, detail }) => translate(message, detail)),
    });
    print(JSON.stringify(reports.map(describe)));
  } else {
    for (const report of faulty) {
      print([relative(site.dir, report.file), ...findingsOf(report)].join('\n  '));
    }
    if (faulty.length === 0) print(translate('Every locale file is complete.'));
  }
  if (faulty.length === 0) return undefined;
  return failure('[quant,_1,locale file needs,locale files need] attention.', faulty.length);
}

export const l10nCommands: Command[] = [
  {
    usage: 'l10n new <tag>',
    description: phrase('write a locale file to fill in, or add what one lacks'),
    options: { '--plugin <name>': phrase('write it into this plugin, with its phrases only') },
    run: newLocale,
  },
  {
    usage: 'l10n check',
    description: phrase('report missing, unused and malformed phrases'),
    options: { '--json': phrase('print JSON') },
    run: checkLocales,
  },
];

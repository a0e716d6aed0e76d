import { parseCallbackName } from '../callbacks/names.ts';
import { failure, type Result } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { translate } from '../l10n/translate.ts';
import { keyPrefix } from '../plugins/definition.ts';
import { PluginLoader } from '../plugins/plugin-loader.ts';
import type { Rubric } from '../site/rubric.ts';
import { nearestName } from '../text/nearest.ts';
import { applications, lineageOf } from '../web/app.ts';

const MAX_TYPO_DISTANCE = 2;

/** Reports mistakes that show only once everything has loaded. A misspelt setting stops the start. */
export async function checkStart(site: Rubric): Promise<Result<true>> {
  await checkCallbackNames(site);
  return checkFileKeys(site);
}

/** For a server only, since it reads every language's files. */
export async function checkLocales(site: Rubric): Promise<void> {
  for (const { file, message, detail } of site.languages.problems) {
    await warn(site, 'l10n', '[_1]: [_2]', file, translate(message, detail));
  }
}

/** A typo in `private_system` must not leave a site public, but an unused key does no harm. */
async function checkFileKeys(site: Rubric): Promise<Result<true>> {
  const known = site.settings.all().map((setting) => setting.key);
  const notLoaded = site.instanceOf(PluginLoader).records.filter(({ state }) => state !== 'on');
  for (const key of site.settings.undeclaredFileKeys()) {
    if (key.startsWith('$') || notLoaded.some(({ id }) => key.startsWith(keyPrefix(id)))) continue;
    const nearest = nearestName(key, known, MAX_TYPO_DISTANCE);
    if (nearest) return failure('There is no setting [_1]. Did you mean [_2]?', key, nearest);
    // A plugin that is off may declare keys without its prefix.
    if (notLoaded.length === 0)
      await warn(site, 'setting', phrase('There is no setting [_1].'), key);
  }
  return true;
}

/** Templates and applications may come from plugins that are off, so these are only warnings. */
async function checkCallbackNames(site: Rubric): Promise<void> {
  const apps = site.registry(applications).items();
  const appIds = ['*', ...apps.flatMap(lineageOf)];
  const templates = apps.flatMap((app) => site.templates.files.names(app.templateSearch));
  for (const { name, plugin } of site.callbacks.all()) {
    const { app = '*', event, variant } = parseCallbackName(name);
    const isUnknownTemplate =
      event.startsWith('template_') && variant && !templates.includes(variant);
    if (!isUnknownTemplate && appIds.includes(app)) continue;
    const nearest = isUnknownTemplate ? nearestName(variant, templates) : nearestName(app, appIds);
    const message = nearest
      ? phrase('The plugin “[_1]” waits for [_2], which will never fire. Did you mean [_3]?')
      : phrase('The plugin “[_1]” waits for [_2], which will never fire.');
    await warn(site, 'callback', message, plugin, name, nearest ?? '');
  }
}

function warn(site: Rubric, category: string, message: string, ...params: string[]): Promise<void> {
  return site.log({ level: 'warning', category, message, params });
}

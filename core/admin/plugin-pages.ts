import { failed, notFound } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { translate } from '../l10n/translate.ts';
import { switchKey } from '../plugins/definition.ts';
import { PLUGIN_STATES, PluginLoader, type PluginRecord } from '../plugins/plugin-loader.ts';
import type { Rubric } from '../site/rubric.ts';
import type { App } from '../web/app.ts';
import type { RunMode } from '../web/run-modes.ts';
import { describeSettings, type SettingField, saveSettings } from './settings-form.ts';

type PluginSummary = ReturnType<typeof summarise>;

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    plugins: { plugins: PluginSummary[] };
    plugin_settings: { plugin: PluginSummary; fields: SettingField[] };
  }
}

const ORIGINS = {
  bundled: phrase('Bundled'),
  site: phrase('This site'),
  package: phrase('npm package'),
};

function summarise(site: Rubric, { id, state, origin, problem, definition }: PluginRecord) {
  const theSwitch = site.settings.find(switchKey(id));
  const callbacks = site.callbacks.all().filter((callback) => callback.plugin === id);
  const docs = definition?.docs;
  return {
    id,
    name: definition?.name ? translate(definition.name) : id,
    description: definition?.description && translate(definition.description),
    version: definition?.version,
    author: definition?.author,
    docs: docs?.startsWith('/') ? site.urls.to(docs) : docs,
    requires: definition?.requires?.join(', '),
    origin: translate(ORIGINS[origin]),
    state,
    stateLabel: translate(PLUGIN_STATES[state]),
    problem: problem && translate(...problem),
    callbackErrors: callbacks.reduce((sum, { stats }) => sum + stats.errors, 0),
    isEnabled: site.settings.get(switchKey(id)) === true,
    canSwitch: theSwitch !== undefined && site.settings.isEditable(theSwitch),
    hasSettings: site.settings.all().some(({ owner }) => owner === id),
  };
}

function listPlugins(app: App) {
  const { records } = app.site.instanceOf(PluginLoader);
  const plugins = records.map((record) => summarise(app.site, record));
  return app.buildPage('plugins', { page_title: translate('Plugins'), plugins });
}

async function switchPlugin(app: App) {
  const id = app.param('plugin') ?? '';
  const enabled = app.param('enabled') === '1';
  const saved = await app.site.instanceOf(PluginLoader).setEnabled(id, enabled);
  if (failed(saved)) return saved;
  await app.site.reload();
  const notice = enabled
    ? translate('The plugin “[_1]” is turned on.', id)
    : translate('The plugin “[_1]” is turned off.', id);
  return app.redirectTo('/admin/plugins', notice);
}

function requestedPlugin(app: App): PluginRecord | undefined {
  const record = app.site.instanceOf(PluginLoader).find(app.param('id') ?? '');
  return record?.state === 'on' ? record : undefined;
}

function showSettings(app: App) {
  const record = requestedPlugin(app);
  if (!record) return notFound();
  const plugin = summarise(app.site, record);
  app.addBreadcrumb(translate('Plugins'), app.site.urls.to('/admin/plugins'));
  app.addBreadcrumb(plugin.name);
  const form = describeSettings(app, plugin.id);
  return app.buildPage('plugin_settings', { page_title: plugin.name, plugin, ...form });
}

async function submitSettings(app: App) {
  const record = requestedPlugin(app);
  if (!record) return notFound();
  const saved = await saveSettings(app, record.id);
  if (failed(saved)) return saved;
  return app.redirectTo(`/admin/plugins/${record.id}`, translate('The settings are saved.'));
}

export const pluginModes: RunMode[] = [
  {
    name: 'plugins',
    paths: ['/plugins'],
    access: 'admin',
    methods: { GET: listPlugins, POST: switchPlugin },
  },
  {
    name: 'plugin_settings',
    paths: ['/plugins/:id'],
    access: 'admin',
    methods: { GET: showSettings, POST: submitSettings },
  },
];

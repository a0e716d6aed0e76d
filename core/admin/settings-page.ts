import { failed } from '../errors/failure.ts';
import { translate } from '../l10n/translate.ts';
import { KERNEL } from '../registries/registry.ts';
import type { App } from '../web/app.ts';
import type { RunMode } from '../web/run-modes.ts';
import { describeSettings, type SettingField, saveSettings } from './settings-form.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    settings: { fields: SettingField[] };
  }
}

function showSettings(app: App) {
  return app.buildPage('settings', {
    page_title: translate('Settings'),
    ...describeSettings(app, KERNEL),
  });
}

async function submitSettings(app: App) {
  const saved = await saveSettings(app, KERNEL);
  return failed(saved)
    ? saved
    : app.redirectTo('/admin/settings', translate('The settings are saved.'));
}

export const settingsMode: RunMode = {
  name: 'settings',
  paths: ['/settings'],
  access: 'admin',
  methods: { GET: showSettings, POST: submitSettings },
};

import type { Setting } from '../config/setting.ts';
import type { Result } from '../errors/failure.ts';
import { translate } from '../l10n/translate.ts';
import type { App } from '../web/app.ts';

/** What the `settings_form` template shows for one setting. */
export interface SettingField {
  key: string;
  label: string;
  help?: string;
  kind: Setting['kind'];
  choices: string[];
  value: string | boolean;
  isSet: boolean;
  isSecret: boolean;
  /** Says where the value comes from, if the form cannot change it. */
  lock?: string;
}

function settingsOf(app: App, owner: string): Setting[] {
  return app.site.settings.all().filter((setting) => setting.owner === owner);
}

/** The form of an owner's settings, and those that only the configuration file can set. */
export function describeSettings(app: App, owner: string) {
  const fields = settingsOf(app, owner).map((setting) => ({
    setting,
    field: toField(app, setting),
  }));
  return {
    fields: fields.filter(({ setting }) => !setting.meta.fileOnly).map(({ field }) => field),
    fixed_fields: fields.filter(({ setting }) => setting.meta.fileOnly).map(({ field }) => field),
  };
}

function toField({ site }: App, setting: Setting): SettingField {
  const { key, kind, choices, meta } = setting;
  const value = site.settings.get(key);
  const text = meta.secret ? '' : setting.toText(value);
  return {
    key,
    label: meta.title ? translate(meta.title) : key,
    help: meta.description && translate(meta.description),
    kind,
    choices,
    value: kind === 'boolean' ? value === true : text,
    isSet: setting.toText(value) !== '',
    isSecret: meta.secret === true,
    lock: site.settings.isEditable(setting)
      ? undefined
      : translate('[_1] is set in the configuration file or the environment.', key),
  };
}

/** Stores the form. An empty field means the default, except that it keeps a secret. */
export function saveSettings(app: App, owner: string): Promise<Result<true>> {
  const { form } = app.request;
  const values: Record<string, unknown> = {};
  for (const setting of settingsOf(app, owner).filter((each) =>
    app.site.settings.isEditable(each),
  )) {
    const text = form.get(setting.key);
    if (form.has('_reset')) values[setting.key] = undefined;
    else if (setting.kind === 'boolean') values[setting.key] = setting.fromText(text ?? '');
    else if (text === null || (text === '' && setting.meta.secret)) continue;
    else
      values[setting.key] =
        text === '' && setting.kind !== 'list' ? undefined : setting.fromText(text);
  }
  return app.site.storedSettings.save(values);
}

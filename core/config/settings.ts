import { Failure, FailureError, failed } from '../errors/failure.ts';
import { KERNEL, Registry, type Undo } from '../registries/registry.ts';
import { Setting, type SettingsOf, type SettingsShape } from './setting.ts';

export type SettingSource = 'argument' | 'environment' | 'file' | 'database' | 'default';

export interface SettingLayers {
  /** Given by the program that opened the site, such as `--port`. */
  overrides: Record<string, unknown>;
  environment: Record<string, string | undefined>;
  file: Map<string, unknown>;
}

/** A value in the file or the environment is wrong. The site does not start with it. */
export class ConfigError extends FailureError {}

/**
 * The kernel's and the plugins' settings, under flat keys. The first layer that has a key wins:
 * arguments, the environment, the file, the database, the default.
 */
export class Settings {
  readonly #layers: SettingLayers;
  readonly #declared = new Registry<Setting>('setting');
  readonly #resolved = new Map<string, { value: unknown; source: SettingSource }>();
  readonly #views = new Map<SettingsShape, object>();
  #stored = new Map<string, unknown>();

  constructor(layers: SettingLayers) {
    this.#layers = layers;
  }

  /** Throws a ConfigError if a configured value does not fit. */
  declare(shape: SettingsShape, owner = KERNEL, prefix = ''): Undo {
    const view = {};
    const undos: Undo[] = [() => this.#views.delete(shape)];
    const undo = () => {
      for (const step of undos) step();
    };
    try {
      for (const [name, schema] of Object.entries(shape)) {
        const setting = new Setting(prefix + name, schema, owner);
        undos.push(this.#declared.add(setting.key, setting, owner));
        this.#resolve(setting);
        Object.defineProperty(view, name, { enumerable: true, get: () => this.get(setting.key) });
      }
    } catch (error) {
      undo();
      throw error;
    }
    this.#views.set(shape, view);
    return undo;
  }

  /** The values of a declared shape, typed and always current. */
  of<Shape extends SettingsShape>(shape: Shape): SettingsOf<Shape> {
    const view = this.#views.get(shape);
    if (!view) throw new TypeError('These settings were not declared. Is their plugin on?');
    return view as SettingsOf<Shape>;
  }

  get(key: string): unknown {
    return this.#resolved.get(key)?.value;
  }

  find(key: string): Setting | undefined {
    return this.#declared.get(key);
  }

  all(): Setting[] {
    return this.#declared.items();
  }

  sourceOf(key: string): SettingSource {
    return this.#resolved.get(key)?.source ?? 'default';
  }

  /** Whether a value stored in the database would take effect. */
  isEditable(setting: Setting): boolean {
    return !setting.meta.fileOnly && ['database', 'default'].includes(this.sourceOf(setting.key));
  }

  useStored(stored: Map<string, unknown>): void {
    this.#stored = stored;
    for (const setting of this.all()) this.#resolve(setting);
  }

  undeclaredFileKeys(): string[] {
    return [...this.#layers.file.keys()].filter((key) => !this.find(key));
  }

  #resolve(setting: Setting): void {
    const { input, source } = this.#lookUp(setting);
    const parsed = setting.parse(input);
    if (!failed(parsed)) {
      this.#resolved.set(setting.key, { value: parsed.value, source });
    } else if (source === 'default') {
      throw new TypeError(`The setting "${setting.key}" needs a default, or must be optional.`);
    } else {
      const place = source === 'environment' ? `${setting.environmentName}: ` : '';
      throw new ConfigError(new Failure(place + parsed.message));
    }
  }

  #lookUp(setting: Setting): { input: unknown; source: SettingSource } {
    const { overrides, environment, file } = this.#layers;
    const { key } = setting;
    if (overrides[key] !== undefined) return { input: overrides[key], source: 'argument' };

    const variable = environment[setting.environmentName];
    if (variable !== undefined) return { input: setting.fromText(variable), source: 'environment' };
    if (file.has(key)) return { input: asWritten(setting, file.get(key)), source: 'file' };

    // A stored value that a newer plugin no longer accepts must not stop the site.
    const stored = this.#stored.get(key);
    const isUsable =
      stored !== undefined && !setting.meta.fileOnly && !failed(setting.parse(stored));
    return isUsable
      ? { input: stored, source: 'database' }
      : { input: undefined, source: 'default' };
  }
}

/** The Perl Rubric's configuration wrote booleans as 0 and 1. */
function asWritten(setting: Setting, value: unknown): unknown {
  const isFlag = (value === 0 || value === 1) && setting.kind === 'boolean';
  return isFlag ? value === 1 : value;
}

import { z } from 'zod';
import { failure, type Result } from '../errors/failure.ts';
import { translate } from '../l10n/translate.ts';

declare module 'zod' {
  interface GlobalMeta {
    /** Set only in the file or the environment, because a wrong value could lock the owner out. */
    fileOnly?: boolean;
    /** Never shown in a form, a dump or a log. */
    secret?: boolean;
  }
}

/** One zod schema for each setting. Its `.meta({ title, description })` labels the form. */
export type SettingsShape = Record<string, z.ZodType>;
export type SettingsOf<Shape extends SettingsShape> = {
  readonly [Name in keyof Shape]: z.output<Shape[Name]>;
};

export type SettingKind = 'boolean' | 'number' | 'choice' | 'list' | 'text' | 'json';

/** A declared setting: how its values are read, checked and shown. */
export class Setting {
  readonly key: string;
  readonly owner: string;
  readonly #schema: z.ZodType;
  #description?: z.core.JSONSchema.JSONSchema;

  constructor(key: string, schema: z.ZodType, owner: string) {
    this.key = key;
    this.owner = owner;
    this.#schema = schema;
  }

  get kind(): SettingKind {
    return kindOf(this.#describe());
  }

  get choices(): string[] {
    return this.#describe().enum?.map(String) ?? [];
  }

  get meta(): z.GlobalMeta {
    return this.#describe() as z.GlobalMeta;
  }

  get environmentName(): string {
    return `RUBRIC_${this.key.toUpperCase()}`;
  }

  parse(input: unknown): Result<{ value: unknown }> {
    const parsed = this.#schema.safeParse(input, { error: (issue) => this.#explain(issue) });
    if (parsed.success) return { value: parsed.data };
    const reason = translate(parsed.error.issues[0]?.message ?? '');
    return failure('The setting [_1] is not valid. [_2]', this.key, reason).forField(this.key);
  }

  /** Environment variables and form fields are text. What does not convert is left for `parse`. */
  fromText(text: string): unknown {
    if (this.kind === 'text') return text;
    if (this.kind === 'choice') return this.choices.includes(text) ? this.#choiceFor(text) : text;
    if (this.kind === 'boolean') return BOOLEAN_WORDS.get(text.trim().toLowerCase()) ?? text;
    if (this.kind === 'list' && !text.trim().startsWith('[')) {
      return text
        .split(/[,\r\n]/)
        .map((item) => item.trim())
        .filter(Boolean);
    }
    return parseJsonOrKeep(text);
  }

  toText(value: unknown): string {
    if (value === undefined || value === null) return '';
    if (this.kind === 'list' && Array.isArray(value)) return value.join('\n');
    return this.kind === 'json' ? JSON.stringify(value) : String(value);
  }

  #describe(): z.core.JSONSchema.JSONSchema {
    this.#description ??= z.toJSONSchema(this.#schema, { io: 'input', unrepresentable: 'any' });
    return this.#description;
  }

  #choiceFor(text: string): unknown {
    return this.#schema.safeParse(text).success ? text : parseJsonOrKeep(text);
  }

  #explain(issue: z.core.$ZodRawIssue): string {
    if (issue.code === 'invalid_value') {
      return translate('Choose one of: [_1].', issue.values.join(', '));
    }
    if (issue.code === 'too_small' && issue.origin === 'number') {
      return issue.inclusive
        ? translate('It must be at least [_1].', String(issue.minimum))
        : translate('It must be more than [_1].', String(issue.minimum));
    }
    if (issue.code === 'too_big' && issue.origin === 'number') {
      return translate('It must be at most [_1].', String(issue.maximum));
    }
    if (issue.code === 'too_small') return translate('It is too short.');
    if (issue.code === 'too_big') return translate('It is too long.');
    return issue.code === 'invalid_type'
      ? explainType(issue.expected)
      : translate('It is not in the expected form.');
  }
}

const BOOLEAN_WORDS = new Map([
  ...['true', '1', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', '0', 'no', 'off', ''].map((word) => [word, false] as const),
]);

function kindOf({ type, enum: choices, items }: z.core.JSONSchema.JSONSchema): SettingKind {
  if (choices) return 'choice';
  if (type === 'boolean') return 'boolean';
  if (type === 'number' || type === 'integer') return 'number';
  if (type === 'string') return 'text';
  const holdsText = typeof items === 'object' && 'type' in items && items.type === 'string';
  return holdsText ? 'list' : 'json';
}

function explainType(expected: string): string {
  if (expected === 'boolean') return translate('It must be true or false.');
  if (expected === 'int') return translate('It must be a whole number.');
  if (expected === 'number') return translate('It must be a number.');
  if (expected === 'array') return translate('It must be a list.');
  if (expected === 'string') return translate('It must be text.');
  return translate('It is not in the expected form.');
}

function parseJsonOrKeep(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

import type { CallbackRegistry } from '../callbacks/callback-registry.ts';
import { phrase } from '../l10n/phrases.ts';
import type { TemplateSource } from './template-source.ts';

export type TemplateParams = Record<string, unknown>;

/** Every template, with the parameters that it is built from. Plugins add theirs. */
export interface Templates {}

export type TemplateName = keyof Templates & string;

/** The parameters to build a template with. Templates that are not declared take any. */
export type ParamsOf<Name extends string> = Name extends TemplateName
  ? Templates[Name] & TemplateParams
  : TemplateParams;

export interface TemplateSourcePayload {
  template: TemplateSource;
}

export interface TemplateParamPayload<Params = unknown> {
  name: string;
  params: Params & TemplateParams;
}

export interface TemplateOutputPayload<Params = unknown> extends TemplateParamPayload<Params> {
  /** The finished page. Assign to it to change it. */
  page: { output: string };
}

type TemplateCallbacks = {
  [Name in TemplateName as `template_source.${Name}`]: TemplateSourcePayload;
} & {
  [Name in TemplateName as `template_param.${Name}`]: TemplateParamPayload<Templates[Name]>;
} & {
  [Name in TemplateName as `template_output.${Name}`]: TemplateOutputPayload<Templates[Name]>;
};

declare module '../callbacks/names.ts' {
  interface Callbacks extends TemplateCallbacks {
    template_source: TemplateSourcePayload;
    template_param: TemplateParamPayload;
    template_output: TemplateOutputPayload;
  }
}

export function declareTemplateCallbacks(callbacks: CallbackRegistry): void {
  const points = {
    template_source: phrase('After a template is loaded. Handlers edit its source.'),
    template_param: phrase('Before a template is rendered. Handlers change its parameters.'),
    template_output: phrase('After a template is rendered. Handlers change its output.'),
  };
  for (const [event, description] of Object.entries(points)) {
    callbacks.newHook(event, { description, variants: 'any' });
  }
}

/** Every callback point, with its payload. Plugins add theirs by declaration merging. */
export interface Callbacks {}

export type PointName = keyof Callbacks & string;

/** A point, or a point in one application (`admin::prerun`) or in any (`*::prerun`). */
export type CallbackName = PointName | `${string}::${PointName}`;

export type PayloadOf<Name extends CallbackName> = Name extends PointName
  ? Callbacks[Name]
  : Name extends `${string}::${infer Point extends PointName}`
    ? Callbacks[Point]
    : never;

export interface ParsedName {
  app?: string;
  event: string;
  variant?: string;
}

/** `app::event.variant`, where the application and the variant are optional. */
export function parseCallbackName(name: string): ParsedName {
  const [, app, event = name, variant] = /^(?:([^:]+)::)?([^.]*)(?:\.(.+))?$/.exec(name) ?? [];
  return { app, event, variant };
}

/**
 * The names whose handlers hear an event, the most specific first.
 * `apps` is the running application, then its ancestors.
 */
export function namesHearing(point: string, apps: readonly string[], exact: boolean): string[] {
  const { event, variant } = parseCallbackName(point);
  const points = variant === undefined || exact ? [point] : [point, event];
  return points.flatMap((name) => [...apps.map((app) => `${app}::${name}`), `*::${name}`, name]);
}

import type { Layer } from '@koa/router';
import type { Rubric } from '../site/rubric.ts';
import { type App, applications, MainApp } from './app.ts';
import type { WebRequest } from './request.ts';
import { createRouter } from './router.ts';
import type { RunMode } from './run-modes.ts';

export interface Route {
  app: App;
  /** Absent where no declared path matches, and the application's `modeParam` decides. */
  mode?: RunMode;
  rawParams: Record<string, string>;
}

/** Finds the application and the mode that a path belongs to. */
export class Routes {
  readonly #router = createRouter();
  readonly #targets = new Map<Layer, Omit<Route, 'rawParams'>>();
  readonly #apps: App[];
  readonly #main: App;

  constructor(site: Rubric) {
    this.#main = site.instanceOf(MainApp);
    this.#apps = site
      .registry(applications)
      .items()
      .sort((a, b) => b.basePath.length - a.basePath.length);
    for (const app of this.#apps) {
      for (const mode of app.modes.items()) this.#add(app, mode);
    }
  }

  find(path: string): Route {
    for (const layer of this.#router.match(path, 'GET').path) {
      const target = this.#targets.get(layer);
      if (target) return { ...target, rawParams: rawParams(layer, path) };
    }
    const app = this.#apps.find(({ basePath }) => `${path}/`.startsWith(`${basePath}/`));
    return { app: app ?? this.#main, rawParams: {} };
  }

  #add(app: App, mode: RunMode): void {
    // An application's own address goes to `chooseMode`, where a mode parameter outranks it.
    for (const path of mode.paths?.filter((each) => each !== '/') ?? []) {
      this.#router.get(app.basePath + path, () => {});
      this.#targets.set(this.#router.stack.at(-1) as Layer, { app, mode });
    }
  }
}

function rawParams(layer: Layer, path: string): Record<string, string> {
  const captures = layer.captures(path);
  const pairs = layer.paramNames.map(({ name }, index) => [name, captures[index]]);
  return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
}

/** The mode that the application's `modeParam` names, or else its start mode. */
export function chooseMode(app: App, request: WebRequest): RunMode | undefined {
  const { modeParam, modes } = app;
  const isRoot = request.pathInfo.length === 0;
  let name: string | undefined;
  if (typeof modeParam === 'function') name = modeParam(app);
  else if (typeof modeParam === 'object') name = request.pathPart(modeParam.pathIndex);
  if (!name && (isRoot || typeof modeParam === 'object')) name = request.param(app.modeParamName);

  if (name) return modes.get(name);
  if (!isRoot) return undefined;
  return modes.items().find((mode) => mode.paths?.includes('/')) ?? modes.get(app.startMode);
}

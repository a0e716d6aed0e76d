import { resolve } from 'node:path';
import { KERNEL, type Undo } from '../registries/registry.ts';
import { product } from '../site/product.ts';
import type { Rubric } from '../site/rubric.ts';
import { type App, applications } from './app.ts';

export type AppClass<T extends App = App> = new (site: Rubric) => T;

/** Sets an application up and gives it its path. */
export function mountApp(
  site: Rubric,
  Class: AppClass,
  { owner, dir } = { owner: KERNEL as string, dir: product.dir },
): Undo {
  if (!Object.hasOwn(Class, 'id'))
    throw new TypeError(`${Class.name} needs a static id of its own.`);
  const apps = site.registry(applications);
  const app = site.instanceOf(Class);
  app.appDir = dir;
  app.modes.defaultOwner = owner;
  app.setup();
  if (app.pluginTemplatePath) app.pluginTemplatePath = resolve(dir, app.pluginTemplatePath);

  if (!/^(\/[\w.~-]+)*$/.test(app.basePath)) {
    throw new TypeError(`The basePath of "${app.id}" must look like /name.`);
  }
  const rival = apps.items().find(({ basePath }) => basePath === app.basePath);
  if (rival) throw new TypeError(`The basePath of "${app.id}" belongs to "${rival.id}".`);
  return apps.add(app.id, app, owner);
}

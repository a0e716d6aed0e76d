import type { Callback } from '../callbacks/callback.ts';
import { parseCallbackName } from '../callbacks/names.ts';
import { translate } from '../l10n/translate.ts';
import type { TemplateParams } from '../templates/template-callbacks.ts';
import type { App } from '../web/app.ts';
import type { RunMode } from '../web/run-modes.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    callbacks: TemplateParams;
  }
}

/** Lower runs earlier among handlers of one priority that hear the same event. */
function generality({ name }: Callback): number {
  const { app, variant } = parseCallbackName(name);
  const scopes = [undefined, '*', 'app'];
  return (variant === undefined ? 10 : 0) + (scopes.includes(app) ? 3 - scopes.indexOf(app) : 0);
}

function describeHandler({ name, priority, plugin, stats }: Callback) {
  return {
    name,
    priority,
    plugin,
    ...stats,
    milliseconds: Math.round(stats.milliseconds * 10) / 10,
  };
}

function showCallbacks(app: App) {
  const { callbacks } = app.site;
  const points = callbacks.points.entries().map(({ key, owner, item }) => ({
    name: key,
    owner,
    description: translate(item.description),
    isFilter: item.filter === true,
    handlers: callbacks
      .all()
      .filter((callback) => parseCallbackName(callback.name).event === key)
      .sort((a, b) => a.priority - b.priority || generality(a) - generality(b))
      .map(describeHandler),
  }));
  return app.buildPage('callbacks', { page_title: translate('Callbacks'), points });
}

export const callbacksMode: RunMode = {
  name: 'callbacks',
  paths: ['/callbacks'],
  access: 'admin',
  methods: { GET: showCallbacks },
};

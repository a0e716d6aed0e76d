import { definePlugin, phrase, product } from 'rubric-cms';
import { createChanges, LastChange } from './last-change.ts';
import { PinboardApp } from './pinboard-app.ts';

declare module 'rubric-cms' {
  interface Templates {
    /** A part of the tokens page, which fires `template_source` only. */
    pinboard_help: { pinboard_url: string };
  }
}

export default definePlugin({
  id: 'pinboard-api',
  name: phrase('Pinboard API'),
  description: phrase('Lets apps that were made for Pinboard work with this site.'),
  version: product.version,
  requires: ['rubric', 'transfer'],
  migrations: [createChanges],

  setup(plugin) {
    const { site } = plugin;
    const lastChange = site.instanceOf(LastChange);
    plugin.addApp(PinboardApp);
    plugin.addCallback('on_save.entry', 5, (_callback, { object }) =>
      lastChange.note(object.userId),
    );
    plugin.addCallback('on_remove.entry', 5, (_callback, { object }) =>
      lastChange.note(object.userId),
    );

    plugin.addCallback('template_source.tokens', 5, (_callback, { template }) => {
      template.append('TOKENS', 'SECTIONS', '<MT_INCLUDE name="pinboard_help">');
    });
    plugin.addCallback('template_param.tokens', 5, (_callback, { params }) => {
      params.pinboard_url = site.urls.absolute('/v1/');
    });
  },
});

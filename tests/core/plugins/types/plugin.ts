// Compiled, never run. Each line that must be an error says so, and fails the test if it is not.

import { definePlugin, failed, type Result, z } from 'rubric-cms';
import { Entries } from 'rubric-cms/plugins/rubric';

declare module 'rubric-cms' {
  interface Callbacks {
    brewed: { cups: number };
  }
  interface Templates {
    teapot: { leaves: string[] };
  }
  interface Jobs {
    steep: { minutes: number };
  }
}

function expectType<T>(_value: T): void {}

export default definePlugin({
  id: 'types',
  settings: { speed: z.number().default(220) },
  async setup(plugin) {
    const { site } = plugin;
    expectType<number>(plugin.settings.speed);
    // @ts-expect-error a setting that was not declared
    plugin.settings.sped;

    plugin.addCallback('template_param.entry', 5, (_callback, { params }) => {
      expectType<string | null>(params.entry.body);
      params.minutes = 3;
      // @ts-expect-error an entry has no such field
      params.entry.text;
    });
    plugin.addCallback('admin::template_source.users', 5, (_callback, { template }) =>
      template.append('A', 'B', ''),
    );
    plugin.addCallback('*::prerun', 5, (_callback, { mode }) => expectType<string>(mode));
    plugin.addCallback('template_param.teapot', 5, (_callback, { params }) =>
      expectType<string[]>(params.leaves),
    );
    plugin.addCallback('pre_save.entry', 5, (callback, { object, previous }) => {
      // @ts-expect-error a new entry has no previous state
      previous.title;
      // @ts-expect-error a new entry has no id yet
      expectType<number>(object.id);
      return callback.error('No.');
    });
    plugin.addCallback('post_save.user', 5, (_callback, { object }) =>
      expectType<number>(object.id),
    );
    plugin.registerCallbacks({ brewed: (_callback, { cups }) => expectType<number>(cups) });

    // @ts-expect-error a misspelt event
    plugin.addCallback('template_sorce', 5, () => {});
    // @ts-expect-error a misspelt template
    plugin.addCallback('template_source.entri', 5, () => {});
    // @ts-expect-error a misspelt event in an application
    plugin.addCallback('admin::prerum', 5, () => {});
    // @ts-expect-error the payload of another callback
    plugin.addCallback('prerun', 5, (_callback, { template }) => template);
    // @ts-expect-error a wrong payload
    await site.callbacks.run('brewed', { cups: 'two' });
    // @ts-expect-error a wrong payload for a job
    await site.jobs.enqueue('steep', { hours: 1 });

    // @ts-expect-error a mode must say who may use it
    plugin.addRunMode({ name: 'open', methods: { GET: () => '' } });
    plugin.addRunMode({
      name: 'tea',
      access: 'user',
      // @ts-expect-error a template without its parameters
      methods: { GET: (app) => app.buildPage('teapot', {}) },
    });
    plugin.addItemsetAction({
      type: 'entry',
      key: 'k',
      label: 'l',
      run: (_app, { items }) => items[0]?.title,
    });

    const entry = await site.instanceOf(Entries).get(1, undefined);
    // @ts-expect-error a result must be checked first
    entry.title;
    if (!failed(entry)) expectType<string>(entry.title);
    // @ts-expect-error a failure is not a value
    expectType<string>('' as Result<string>);
  },
});

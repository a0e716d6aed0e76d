import { definePlugin, phrase, z } from 'rubric-cms';

const BADGE =
  '<span><MT_TRANS phrase="[quant,_1,minute,minutes] to read" params="{{minutes}}"></span>';

export default definePlugin({
  id: 'reading-time',
  requires: ['rubric'],
  settings: {
    words_per_minute: z
      .int()
      .min(1)
      .default(220)
      .meta({ title: phrase('Words a minute') }),
  },

  setup(plugin) {
    plugin.addCallback('template_source.entry', 5, (_callback, { template }) => {
      template.append('ENTRY', 'META', `{{#if minutes}}${BADGE}{{/if}}`);
    });

    plugin.addCallback('template_param.entry', 5, (_callback, { params }) => {
      const words = params.entry.body?.match(/\S+/g)?.length ?? 0;
      params.minutes = Math.ceil(words / plugin.settings.words_per_minute);
    });
  },
});

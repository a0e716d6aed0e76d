import { definePlugin, escapeHtml, phrase } from 'rubric-cms';

export default definePlugin({
  id: 'shout',

  setup(plugin) {
    plugin.addTextFilter('shout', {
      label: phrase('Shouting'),
      onFormat: (text) => `<p><strong>${escapeHtml(text.toUpperCase())}</strong></p>`,
    });
  },
});

import { definePlugin, phrase, product } from 'rubric-cms';
import { moduleUrl, onFormat } from './format.ts';

export default definePlugin({
  id: 'markdown',
  name: phrase('Markdown'),
  description: phrase('Formats text as CommonMark, with tables and strikethrough.'),
  version: product.version,

  setup(plugin) {
    plugin.addTextFilter('markdown', {
      label: phrase('Markdown'),
      docs: 'https://commonmark.org/help/',
      onFormat,
      module: moduleUrl,
    });
  },
});

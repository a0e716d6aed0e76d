import MarkdownIt from 'markdown-it';
import { definePlugin, phrase, product } from 'rubric-cms';

// HTML is let through because the kernel sanitizes whatever a filter gives.
const markdown = new MarkdownIt({ html: true, linkify: true });

// The sanitizer drops styles, so a table column's alignment becomes an attribute.
markdown.core.ruler.push('align_cells', ({ tokens }) => {
  for (const cell of tokens.filter(({ type }) => type === 'th_open' || type === 'td_open')) {
    const style = cell.attrGet('style');
    if (style) cell.attrs = [['align', String(style).replace('text-align:', '')]];
  }
});

export default definePlugin({
  id: 'markdown',
  name: phrase('Markdown'),
  description: phrase('Formats text as CommonMark, with tables and strikethrough.'),
  version: product.version,

  setup(plugin) {
    plugin.addTextFilter('markdown', {
      label: phrase('Markdown'),
      docs: 'https://commonmark.org/help/',
      onFormat: (text) => markdown.render(text),
    });
  },
});

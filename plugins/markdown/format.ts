import MarkdownIt from 'markdown-it';

// HTML is let through because the kernel sanitizes whatever a filter gives.
const markdown = new MarkdownIt({ html: true, linkify: true });

// The sanitizer drops styles, so a table column's alignment becomes an attribute.
markdown.core.ruler.push('align_cells', ({ tokens }) => {
  for (const cell of tokens.filter(({ type }) => type === 'th_open' || type === 'td_open')) {
    const style = cell.attrGet('style');
    if (style) cell.attrs = [['align', String(style).replace('text-align:', '')]];
  }
});

export const moduleUrl = import.meta.url;

export function onFormat(text: string): string {
  return markdown.render(text);
}

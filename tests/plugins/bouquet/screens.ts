import { parse } from 'csv-parse/sync';
import { parseHTML } from 'linkedom';

/** Runs `rubric bouquet`, which must succeed. */
export async function generate(site, database, name, ...options) {
  const output = await site.command(['bouquet', database, '--module', name, ...options]);
  if (output.code !== 0) throw new Error(output.stderr);
  return output;
}

export function searchPath(base, table, values = {}, more = {}) {
  const fields = Object.entries(values).map(([name, value]) => [`where.${name}`, value]);
  return `${base}?${new URLSearchParams([['table', table], ...fields, ...Object.entries(more)])}`;
}

/** A page as its reader sees it. */
export async function open(client, path) {
  const response = await client.get(path);
  const { document } = parseHTML(response.text);
  const all = (selector, parent = document) => [...parent.querySelectorAll(selector)];
  const texts = (selector, parent) => all(selector, parent).map((each) => each.textContent.trim());
  const headings = texts('th a');
  const rows = all('tbody tr').map((row) => texts('td:not(.referrers)', row));
  return {
    ...response,
    headings,
    rows,
    tables: texts('.bouquet-tables a'),
    fields: all('.bouquet-fields input').map((input) => input.getAttribute('name')),
    summary: texts('.bouquet-summary h2')[0],
    alert: texts('[role=alert]')[0],
    column: (name) => rows.map((row) => row[headings.indexOf(name)]),
    /** Opens the first link with this text. */
    follow(text, within = 'main') {
      const link = all(`${within} a`).find((each) => each.textContent.trim() === text);
      return open(client, link.getAttribute('href'));
    },
  };
}

export async function csvAt(client, path) {
  return parse((await client.get(`${path}&format=csv`)).text, { bom: true });
}

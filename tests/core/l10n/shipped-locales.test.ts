// A pseudo-locale puts every phrase between ⟦ and ⟧. Words that are left outside are untranslated.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { decodeHTML } from 'entities';
import { product } from 'rubric-cms';
import { createTestSite } from 'rubric-cms/testing';
import { sentMail } from '../../support/mail.ts';
import { addEntry, modesOf, ROOT, readJson } from '../../support/sites.ts';

const SHIPPED = ['ar', 'de', 'es', 'fr', 'ja'];

// A real language, so that Intl writes dates without Latin letters. So do all the data here.
const PSEUDO = 'ko';
const USER = 'юзер';

let site;
beforeAll(async () => {
  const config = {
    basename: 'Сайт',
    registration_closed: false,
    default_language: PSEUDO,
    debug_mode: 1,
    outbound_http: false,
  };
  site = await createTestSite({ config });
  await site.command(['l10n', 'new', PSEUDO]);
  const phrases = Object.keys(readJson(join(site.dir, `l10n/${PSEUDO}.json`)));
  site.write(
    `l10n/${PSEUDO}.json`,
    JSON.stringify(Object.fromEntries(phrases.map((phrase) => [phrase, `⟦${phrase}⟧`]))),
  );
  await site.restart();
  await site.user(USER, { role: 'admin', email: 'я@пример.рф' });
  await addEntry(site, USER, {
    title: 'Один',
    uri: 'http://127.0.0.1/',
    body: 'Текст',
    tags: 'тег @private @unread @nolist',
  });
  await addEntry(site, USER, { title: 'Два', description: 'Слова', tags: 'тег другой' });
});
afterAll(() => site.close());

function untranslatedIn(text) {
  let rest = text.replace(/https?:\/\/[^\s⟧]+/g, '');
  while (/⟦[^⟦⟧]*⟧/.test(rest)) rest = rest.replace(/⟦[^⟦⟧]*⟧/g, '');
  return rest.match(/[A-Za-z]{2,}/g) ?? [];
}

function untranslatedOn(html) {
  const attributes = [...html.matchAll(/\s(?:placeholder|aria-label|alt)="([^"]*)"/g)].map(
    (match) => match[1],
  );
  const text = html
    .replace(/<(code|pre|kbd|textarea)\b.*?<\/\1>/gs, '')
    .replace(/<(\w+)[^>]* (translate="no"|lang="(?!ko)\w+")[^>]*>.*?<\/\1>/gs, '')
    .replace(/<[^>]+>/g, ' ');
  return untranslatedIn(decodeHTML([text, ...attributes].join(' ')));
}

test('the check finds a string that is not translated', () => {
  expect(untranslatedOn('<p title="x">⟦Fine ⟦too⟧⟧ Oops <input placeholder="Here"></p>')).toEqual([
    'Oops',
    'Here',
  ]);
});

test('no page, refused form or error has an untranslated string', async () => {
  const requests = modesOf(site).flatMap(({ app, mode: { paths = ['/'], methods } }) =>
    paths
      .map(
        (path) =>
          app.basePath +
          path
            .replace(/\{\/:id\}/, '/1')
            .replace(/\{.*\}/, '')
            .replace(/[:*]\w+/g, '1'),
      )
      .flatMap((path) =>
        Object.keys(methods)
          .filter((method) => ['GET', 'POST'].includes(method))
          .map((method) => ({ method, path })),
      ),
  );
  const extra = [
    '/нет',
    '/~1/тег?q=1&has_body=1&created_on=2005',
    '/entries/1/1',
    '/?format=1',
    '/admin/plugins/rubric',
    '/tag/тег',
  ];
  const all = [
    ...extra.map((path) => ({ method: 'GET', path: encodeURI(path) })),
    ...requests,
  ].sort((a, b) => a.method.localeCompare(b.method));

  const found = {};
  let pages = 0;
  for (const { method, path } of all) {
    for (const client of [site.guest(), await site.as(USER)]) {
      const { text, headers } = await (method === 'GET' ? client.get(path) : client.post(path));
      if (!headers['content-type']?.startsWith('text/html') || text === '') continue;
      pages += 1;
      if (untranslatedOn(text).length > 0)
        found[`${method} ${path}`] = [...new Set(untranslatedOn(text))].join(' ');
    }
  }
  expect([pages > 80, found]).toEqual([true, {}]);
}, 180_000);

test('no mail has an untranslated string', async () => {
  const form = { email: 'new@example.org', password_1: 'long enough', password_2: 'long enough' };
  for (const username of ['новый', USER])
    await site.guest().post('/newuser', { ...form, username });
  await site.guest().post('/reset_password', { user: USER });
  const mail = await sentMail(site);
  expect(mail.map(({ subject, text }) => untranslatedIn(`${subject} ${text}`))).toEqual([
    [],
    [],
    [],
  ]);
});

test('the kernel and every bundled plugin have every shipped language, complete', async () => {
  const folders = ['.', ...product.bundledPlugins.map((id) => `plugins/${id}`)];
  const files = folders.flatMap((folder) =>
    SHIPPED.map((tag) => join(folder, 'l10n', `${tag}.json`)),
  );
  expect(files.filter((file) => !existsSync(join(ROOT, file)))).toEqual([]);
  const reports = JSON.parse((await site.command(['l10n', 'check', '--json'])).stdout);
  expect(reports.length).toBeGreaterThan(files.length);
  expect(
    reports.filter(
      ({ missing, unused, malformed }) => [...missing, ...unused, ...malformed].length > 0,
    ),
  ).toEqual([]);
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { translate } from 'rubric-cms';
import { readJson, sitesForEachTest } from '../../support/sites.ts';

const createSite = sitesForEachTest();

const ENTRIES = '[quant,_1,entry,entries]';
const locales = (byTag) =>
  Object.fromEntries(
    Object.entries(byTag).map(([tag, phrases]) => [`l10n/${tag}.json`, JSON.stringify(phrases)]),
  );

test.each([
  [ENTRIES, [0], '0 entries'],
  [ENTRIES, [1], '1 entry'],
  [ENTRIES, [1234], '1,234 entries'],
  ['[quant,_1,cat]', [2], '2 cats'],
  ['[quant,_1,cat,cats,no cat at all]', [0], 'no cat at all'],
  ['[_2], [_1] and [numf,_1]', [2005, 'a'], 'a, 2005 and 2,005'],
  ['~[[_1]~] ~~ ~x', ['[_1] {{x}} $t(y)'], '[[_1] {{x}} $t(y)] ~ ~x'],
  ['a [broken] one [', [], 'a [broken] one ['],
])('%s with %j is “%s”', (phrase, params, text) => {
  expect(translate(phrase, ...params)).toBe(text);
});

test('in a right-to-left sentence a path keeps its order, and an address stays usable', async () => {
  const site = await createSite({ files: locales({ he: { 'See [_1].': 'ראו [_1].' } }) });
  const see = (place) => site.rubric.languages.choose('he').translate('See [_1].', [place]);
  expect(['/srv/site', 'ann', 'https://example.org/'].map(see)).toEqual([
    'ראו \u2068/srv/site\u2069.',
    'ראו ann.',
    'ראו https://example.org/.',
  ]);
});

test('each language has its real plural forms and numbers', async () => {
  const files = locales({
    ru: {
      [ENTRIES]: {
        one: '[_1] запись',
        few: '[_1] записи',
        many: '[_1] записей',
        other: '[_1] записи',
      },
    },
    pl: { [ENTRIES]: '[quant,_1,one=wpis,few=wpisy,many=wpisów,other=wpisu]' },
    ar: {
      [ENTRIES]: { zero: 'zero', one: 'one', two: 'two', few: 'few', many: 'many', other: 'other' },
    },
    fr: { [ENTRIES]: '[quant,_1,entrée,entrées]' },
    nl: { [ENTRIES]: { zero: 'niets', one: 'één', other: '[_1] items' } },
    ko: {},
  });
  const { languages } = (await createSite({ files })).rubric;
  const forms = (tag, counts) =>
    counts.map((count) => languages.choose(tag).translate(ENTRIES, [count]));
  expect(forms('ru', [1, 3, 11, 21])).toEqual(['1 запись', '3 записи', '11 записей', '21 запись']);
  expect(forms('pl', [1, 22, 25])).toEqual(['1 wpis', '22 wpisy', '25 wpisów']);
  expect(forms('ar', [0, 1, 2, 3, 11, 100])).toEqual([
    'zero',
    'one',
    'two',
    'few',
    'many',
    'other',
  ]);
  expect(forms('fr', [0, 2])).toEqual(['0 entrée', '2 entrées']);
  expect(forms('nl', [0, 1, 1234])).toEqual(['niets', 'één', '1.234 items']);
  expect(forms('ko', [1, 2])).toEqual(['1 entry', '2 entries']);
});

test('the language is the user’s, else the browser’s, else the site’s, and regions fall back', async () => {
  const files = locales({
    nl: { 'Log in': 'Aanmelden', Help: 'Hulp' },
    'nl-BE': { 'Log in': 'Inloggen' },
    'pt-BR': {},
    he: {},
    eo: {},
  });
  const site = await createSite({ files, config: { default_language: 'eo' } });
  const pageIn = async (accept, client = site.guest()) =>
    (await client.get('/doc/help', { headers: accept ? { 'accept-language': accept } : {} })).text;
  const htmlTag = async (...args) => /<html (.*)>/.exec(await pageIn(...args))[1];

  expect(await htmlTag('xx, he;q=0.5, nl;q=0.2')).toBe('lang="he" dir="rtl"');
  expect(await htmlTag('nl-NL')).toBe('lang="nl" dir="ltr"');
  expect(await htmlTag('pt')).toContain('"pt-BR"');
  for (const accept of [undefined, '*', 'xx', ';;;='])
    expect(await htmlTag(accept)).toContain('"eo"');
  expect(await htmlTag('he', await site.as('ann', { language: 'nl' }))).toContain('"nl"');
  expect(await pageIn('NL-be')).toMatch(/Inloggen.*Hulp/s);
});

test('phrases with dots, colons and the names of built-ins are translated, and translations are escaped', async () => {
  const site = await createSite({ files: locales({ eo: { 'a.b: c': 'x', 'Log in': '<b>"' } }) });
  const language = site.rubric.languages.choose('eo');
  expect(
    ['a.b: c', 'constructor', '__proto__'].map((phrase) => language.translate(phrase)),
  ).toEqual(['x', 'constructor', '__proto__']);
  expect(
    (await site.guest().get('/login', { headers: { 'accept-language': 'eo' } })).text,
  ).toContain('<h1>&lt;b&gt;&quot;</h1>');
});

test('a broken file is reported and does not stop the site, and a bad phrase spoils only itself', async () => {
  const files = {
    'l10n/eo.json': '{"Log in": ',
    'l10n/not a tag.json': '{}',
    ...locales({ nl: { 'Log in': '[oops', Password: 'Wachtwoord' } }),
  };
  const site = await createSite({ files });
  expect(await site.activity()).toEqual([
    expect.stringMatching(/eo.json: The file is not valid JSON/),
    expect.stringMatching(/nl.json: The translation of “Log in” has a malformed bracket./),
    expect.stringMatching(/“not a tag” is not a language tag/),
  ]);
  expect((await site.guest().get('/login', { headers: { 'accept-language': 'nl' } })).text).toMatch(
    /<h1>Log in<.*Wachtwoord/s,
  );
  expect((await (await site.admin()).get('/admin')).text).toContain('l10n/eo.json');
});

test('l10n new writes blanks for every phrase, and run again it keeps what is filled in', async () => {
  const site = await createSite({
    files: { 'alt_tmpl/extra.hbs': '<MT_TRANS phrase="Tom &amp; Jerry">' },
  });
  await site.command(['l10n', 'new', 'pt_br']);
  const file = join(site.dir, 'l10n/pt-BR.json');
  expect(readJson(file)).toMatchObject({
    'Log in': '',
    'Recent entries': '',
    'Tom & Jerry': '',
    [ENTRIES]: { one: '', other: '' },
  });

  site.write('l10n/pt-BR.json', '{"Log in": "Entrar"}');
  await site.command(['l10n', 'new', 'pt-BR']);
  expect(readJson(file)).toMatchObject({ 'Log in': 'Entrar', Password: '' });

  site.write('l10n/pt-BR.json', '{"Log in": "Entrar",');
  expect((await site.command(['l10n', 'new', 'pt-BR'])).code).toBe(1);
  expect(readFileSync(file, 'utf8')).toBe('{"Log in": "Entrar",');
});

test('l10n check reports missing, unused and malformed phrases by file', async () => {
  const code = `export default { id: 'mine', setup() {} };
    const texts = () => [translate('Kept'), phrase("It's gone"), failure('Hi [_1]'), app.error('[quant,_1,cat]'), console.error('No')];`;
  const ru = {
    Kept: 'x',
    Stale: 'x',
    'Hi [_1]': 'x [_2]',
    '[quant,_1,cat]': { one: 'x', other: 'x' },
  };
  const site = await createSite({
    files: { 'plugins/mine/index.ts': code, 'plugins/mine/l10n/ru.json': JSON.stringify(ru) },
  });
  const { code: exit, stdout } = await site.command(['l10n', 'check']);
  expect(exit).toBe(1);
  expect(stdout).toContain(
    [
      'plugins/mine/l10n/ru.json',
      'malformed: The translation of “Hi [_1]” does not use the same parameters.',
      'malformed: The translation of “[quant,_1,cat]” does not have this language’s plural forms.',
      "missing: It's gone",
      'unused: Stale\n',
    ].join('\n  '),
  );
});

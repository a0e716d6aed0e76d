// Faults that users have reported in other bookmark managers, each with the right result.

import { TEST_PASSWORD } from 'rubric-cms/testing';
import { linksOf } from '../../support/markup.ts';
import { addEntry, sitesForEachTest, titlesAt } from '../../support/sites.ts';
import { multipart, netscapeFile, sharedSite, tagsOf } from './importing.ts';

const shared = sharedSite({ config: { uri_root: 'https://example.org/links/' } });
const { importText } = shared;
const importItems = (items) => importText(netscapeFile(items));
const exportOf = async (name) => (await (await shared.site.as(name)).get('/export/netscape')).text;

describe('imports', () => {
  test('a script tag in a title is escaped, and loses no later bookmark', async () => {
    await addEntry(shared.site, 'ann', {
      uri: 'https://example.org/a',
      title: 'The <script> element',
    });
    await addEntry(shared.site, 'ann', { uri: 'https://example.org/b', title: 'B' });
    const file = await exportOf('ann');
    expect(file).toContain('&lt;script&gt;');
    for (const content of [file, file.replace('&lt;script&gt;', '<script>')]) {
      expect((await importText(content)).entries).toMatchObject([
        { title: 'The <script> element' },
        { title: 'B' },
      ]);
    }
  });

  test('a bookmark without a date is dated at the import', async () => {
    const before = Date.now() - 1000;
    const { entries } = await importItems('<DT><A HREF="https://example.org/s">S</A>');
    expect(Date.parse(entries[0].created)).toBeGreaterThan(before);
  });

  test('an overlong tag is dropped with a warning that names its record', async () => {
    const items = ['a', 'x'.repeat(300), 'c'].map(
      (tag, index) =>
        `<DT><A HREF="https://example.org/${index}" PRIVATE="0" TAGS="${tag}">No. ${index}</A>`,
    );
    const { report, entries } = await importItems(items.join('\n'));
    expect(entries.map(tagsOf)).toEqual([['a'], [], ['c']]);
    expect(report.warnings).toEqual([expect.stringMatching(/^line 5 \(No\. 1\).*longer than 255/)]);
  });

  test('folders of one name under different parents stay apart', async () => {
    const { entries } = await importItems(`
      <DT><H3>Home</H3><DL><DT><H3>Docs</H3><DL><DT><A HREF="https://example.org/1">1</A></DL></DL>
      <DT><H3>Job</H3><DL><DT><H3>Docs</H3><DL><DT><A HREF="https://example.org/2">2</A></DL></DL>`);
    expect(entries.map(tagsOf)).toEqual([
      ['Home/Docs', '@private'],
      ['Job/Docs', '@private'],
    ]);
  });

  test('Pocket’s HTML keeps its state, tags and date, alone or within a bookmark file', async () => {
    const html =
      '<h1>Unread</h1><ul><li><a href="https://example.org/p" time_added="1500000000" tags="tea,cake">P</a></li></ul>';
    for (const content of [html, netscapeFile(html)]) {
      const { entries } = await importText(content);
      expect(entries.map(tagsOf)).toEqual([['tea', 'cake', '@unread', '@private']]);
      expect(entries[0].created).toBe('2017-07-14T02:40:00Z');
    }
  });

  test.each(['', '[]', 'title,url\n', netscapeFile('')])(
    'a file without records warns: %j',
    async (content) => {
      expect((await importText(content)).report.warnings).toEqual(['The file has no records.']);
    },
  );

  test('Pocket’s CSV keeps commas, tags and the archived state', async () => {
    const { entries } = await importText(
      'title,url,time_added,tags,status\n"Salt, fat","https://example.org/a,b",1500000000,food|crème,archive\n',
    );
    expect(entries).toMatchObject([{ title: 'Salt, fat', uri: 'https://example.org/a,b' }]);
    expect(tagsOf(entries[0])).toEqual(['food', 'crème', '@archived', '@private']);
  });

  test('a note is exported with an absolute link, and comes back as a note', async () => {
    const { id } = await addEntry(shared.site, 'ben', { title: 'Note', body: 'Text' });
    await addEntry(shared.site, 'ben', { title: 'Link', uri: 'https://example.org/l' });
    const file = await exportOf('ben');
    expect(file.match(/(?<=HREF=")[^"]*/g)).toEqual([
      `https://example.org/links/entry/${id}`,
      'https://example.org/l',
    ]);
    expect((await importText(file)).entries).toMatchObject([
      { uri: null, body: 'Text' },
      { uri: 'https://example.org/l' },
    ]);
  });
});

describe('tags and links', () => {
  test('each imported tag’s own link finds its entry, even with a space or a slash', async () => {
    const { name, entries } = await importItems(
      '<DT><H3>a</H3><DL><DT><H3>b</H3><DL><DT><A HREF="https://example.org/t" TAGS="board games,fun">T</A></DL></DL>',
    );
    expect(tagsOf(entries[0])).toEqual(['board games', 'fun', 'a/b', '@private']);
    const client = await shared.site.as(name);
    const links = linksOf(await client.get(`/entry/${entries[0].id}`)).filter((link) =>
      /\/entries.*(board|fun|a%2Fb)/.test(link),
    );
    expect(links.length).toBeGreaterThanOrEqual(3);
    for (const link of links) expect(await titlesAt(client, link)).toContain('T');
  });

  test('hosts with an underscore or no dot are kept by the form, both APIs and an import', async () => {
    const { site } = shared;
    const uris = ['https://my_page.example.org/', 'http://printer:631/'];
    const tokenOf = async (name) => site.rubric.apiTokens.issue(await site.user(name), 'Test');
    for (const uri of uris) {
      await (await site.as('form')).post('/post', { uri, title: 'T' });
      await site
        .guest()
        .get(`/v1/posts/add?url=${uri}&description=T&auth_token=${await tokenOf('pinboard')}`);
      await site.guest().send('/api/bookmarks/?disable_scraping', {
        method: 'POST',
        headers: { authorization: `Token ${await tokenOf('linkding')}` },
        body: JSON.stringify({ url: uri }),
      });
    }
    await importText(uris.join('\n'), { as: 'import' });
    for (const name of ['form', 'pinboard', 'linkding', 'import']) {
      expect([name, (await exportOf(name)).match(/(?<=HREF=")[^"]*/g)]).toEqual([name, uris]);
    }
  });

  test('only the slash after a bare host makes no other link', async () => {
    const paths = ['', '/', '/x', '/x/', '/X'];
    const { entries } = await importText(
      paths.map((path) => `https://example.org${path}`).join('\n'),
    );
    expect(entries.map(({ uri }) => uri)).toEqual(
      paths.slice(1).map((path) => `https://example.org${path}`),
    );
  });

  test('a link to a PDF is one entry however often it is saved or imported', async () => {
    const uri = 'https://example.org/paper.pdf';
    const client = await shared.site.as('scholar');
    await client.post('/post', { uri, title: 'Paper' });
    await shared.site.finishJobs();
    const { location } = await client.post('/post', { uri, title: 'Paper' });
    expect((await client.get(location)).text).toContain('You already had this link');
    const { report, entries } = await importText(uri, { as: 'scholar' });
    expect([report.unchanged, entries.length]).toEqual([1, 1]);
  });
});

describe('behind a proxy', () => {
  const newSite = sitesForEachTest();

  test('no page, feed, export, API answer or redirect has the back end’s port', async () => {
    const { site } = shared;
    for (const uri of [null, 'https://example.org/1', 'https://example.org/2'])
      await addEntry(site, 'cy', { uri });
    const token = await site.rubric.apiTokens.issue(await site.user('cy'), 'Test');
    const client = await site.as('cy');
    const paths = [
      ...['/', '/?format=atom', '/?format=rss', '/import', '/import/status', '/export/netscape'],
      ...[
        '/export/pinboard',
        '/manifest.webmanifest',
        '/opensearch.xml',
        '/share?text=x',
        '/bookmarks?q=x',
      ],
      ...['/preferences/tokens', '/api/', '/api/openapi.json', '/api/bookmarks/?limit=1'],
    ];
    for (const path of paths) {
      const headers = { authorization: `Token ${token}` };
      const { status, text, location = '/links/' } = await client.get(`/links${path}`, { headers });
      expect([path, status < 400, location]).toEqual([
        path,
        true,
        expect.stringMatching(/^\/links\//),
      ]);
      expect(text).not.toMatch(new RegExp(`:${site.server.port}\\b|127\\.0\\.0\\.1`));
    }
  });

  test.each([{ referer: 'https://example.org/' }, {}])(
    'redirects keep the sub-path with %j',
    async (headers) => {
      const client = await shared.site.as('dee');
      const saved = await client.post('/links/post', { title: 'T' }, { headers });
      const form = await multipart({
        magic_token: await client.magicToken(),
        file: new File([''], 'empty'),
      });
      const uploaded = await client.send('/links/import', {
        ...form,
        headers: { ...form.headers, ...headers },
      });
      expect([saved.location, uploaded.location]).toEqual([
        '/links/entries/user/dee',
        '/links/import/status',
      ]);
    },
  );

  test('a login from the public origin works on any port, and one from another origin does not', async () => {
    const site = await newSite({ config: { uri_root: 'https://example.org:8444/' } });
    await site.user('ann');
    const logIn = (origin) =>
      site
        .guest()
        .post('/login', { user: 'ann', password: TEST_PASSWORD }, { headers: { origin } });
    expect((await logIn('https://example.org:8444')).status).toBe(302);
    expect((await logIn('https://example.net')).status).toBe(403);
  });
});

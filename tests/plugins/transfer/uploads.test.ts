import { readdirSync, readFileSync, utimesSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { IMPORT_LIMITS } from 'rubric-cms/plugins/transfer';
import { alertOf, textOf } from '../../support/markup.ts';
import { PERL_RUBRIC_DB, page, withPlugin } from '../../support/sites.ts';
import { entriesOf, multipart, sharedSite, tagsOf } from './importing.ts';

/** Tests set this to hear of each entry that is saved. */
let onSave;

async function echoUpload(app) {
  const file = app.request.file('file');
  return app.json({ note: app.param('note'), name: file?.name, text: await file?.text() });
}

const shared = sharedSite(
  withPlugin((plugin) => {
    plugin.addCallback('post_save.entry', 5, () => void onSave?.());
    plugin.addRunMode(
      page('echo', null, { session: false, maxBodySize: 2000, methods: { POST: echoUpload } }),
    );
  }),
);
afterEach(() => {
  onSave = undefined;
});

const links = (count) =>
  Array.from({ length: count }, (_, index) => `https://example.org/${index}`).join('\n');
const storedFiles = () => readdirSync(join(shared.site.rubric.dataDir, 'uploads'));

async function upload(client, content, fields = {}) {
  const file = new File([content], 'Lesezeichen <ä>.txt');
  return client.send(
    '/import',
    await multipart({ magic_token: await client.magicToken(), file, ...fields }),
  );
}

async function statusOf(client) {
  await shared.site.finishJobs();
  return textOf((await client.get('/import/status')).text);
}

test('a file is previewed, then imported, then reported on', async () => {
  const client = await shared.site.as('ann');
  const content = 'title,url\n<b>Tea</b>,https://example.org/tea\nBad,javascript:1\n';
  expect((await upload(client, content)).location).toBe('/import/status');
  const preview = await statusOf(client);
  expect(preview).toContain('Lesezeichen <ä>.txt');
  expect(preview).toMatch(
    /New 1 Merged 0 Already here 0 Skipped 1.*line 3 \(Bad\).*<b>Tea<\/b> Private/,
  );
  expect(await entriesOf(shared.site, 'ann')).toEqual([]);

  await Promise.all([1, 2].map(() => client.post('/import/status', { step: 'import', public: 1 })));
  expect(await statusOf(client)).toMatch(
    /The import is finished.*New 1 Merged 0 Already here 0 Skipped 1/,
  );
  expect((await entriesOf(shared.site, 'ann')).map(tagsOf)).toEqual([[]]);
  expect((await client.get('/import/warnings')).text).toMatch(/^line 3 \(Bad\): Skipped.*\n$/);
  expect(storedFiles()).toEqual([expect.stringMatching(/\.txt$/)]);

  const stranger = await shared.site.admin();
  expect((await stranger.get('/import/status')).location).toBe('/import');
  expect((await stranger.get('/import/warnings')).status).toBe(404);
});

test('a doubt about dates is settled on the preview, without uploading again', async () => {
  const client = await shared.site.as('ben');
  await upload(client, 'url,date\nhttps://example.org/,01/02/2024');
  expect(await statusOf(client)).toMatch(/may start with its day or its month/);
  await client.post('/import/status', { step: 'check', date_order: 'dmy' });
  expect(await statusOf(client)).toContain('Feb 1, 2024');
});

test('an import shows its progress, refuses a second file, and goes on after a restart', async () => {
  const { site } = shared;
  const client = await site.as('cy');
  await upload(client, links(5600));
  await site.finishJobs();

  const firstSave = new Promise((resolve) => {
    onSave = resolve;
  });
  await client.post('/import/status', { step: 'import' });
  await firstSave;
  const [status, second] = await Promise.all([
    client.get('/import/status'),
    upload(client, links(1)),
  ]);
  expect(status.headers.refresh).toBe('2');
  expect(status.text).toContain('<progress');
  expect(alertOf(second)).toContain('still running');

  await site.restart();
  expect(await statusOf(await site.as('cy'))).toMatch(
    /finished.*New 600 Merged 0 Already here 5,000/,
  );
});

test('discarding removes the file, and so does age', async () => {
  const { site } = shared;
  const before = storedFiles();
  const client = await site.as('dee');
  await upload(client, links(3));
  await site.finishJobs();
  await client.post('/import/status', { step: 'discard' });
  expect(storedFiles()).toEqual(before);

  await upload(client, links(3));
  await site.finishJobs();
  const added = storedFiles().filter((name) => !before.includes(name));
  for (const name of added) utimesSync(join(site.rubric.dataDir, 'uploads', name), 0, 0);
  await site.command(['tasks', 'run', 'remove_old_uploads']);
  expect([added.length, storedFiles()]).toEqual([2, before]);
});

test('an upload cannot add accounts', async () => {
  const client = await shared.site.as('eve');
  await upload(client, readFileSync(PERL_RUBRIC_DB));
  await shared.site.finishJobs();
  await client.post('/import/status', { step: 'import' });
  expect(await statusOf(client)).toContain('has accounts in it');
  expect(await shared.site.rubric.users.byName('alice')).toBeFalsy();
});

test('a missing file, a wrong token and a reader are each refused', async () => {
  const client = await shared.site.as('fay');
  expect(alertOf(await upload(client, '', { file: new File([], '') }))).toBe(
    'Choose a file to import.',
  );
  expect((await upload(client, links(1), { magic_token: 'stale' })).status).toBe(403);
  expect((await upload(await shared.site.as('guy', { role: 'reader' }), links(1))).status).toBe(
    403,
  );
});

test('a file that announces too great a size is refused before it is sent', async () => {
  const { cookies } = await shared.site.as('hal');
  const headers = {
    cookie: [...cookies][0].join('='),
    'content-type': 'multipart/form-data; boundary=x',
    'content-length': 2 * IMPORT_LIMITS.bytes,
  };
  const pending = request(`${shared.site.url}/import`, { method: 'POST', headers });
  pending.flushHeaders();
  const response = await new Promise((resolve) => pending.on('response', resolve));
  pending.destroy();
  expect(response.statusCode).toBe(413);
});

describe('a multipart form', () => {
  const echo = (options) => shared.site.guest().send('/echo', options);

  test('gives its fields and files', async () => {
    const form = await multipart({ note: 'é\r\n日本', file: new File(['café'], 'naïve.txt') });
    expect((await echo(form)).json()).toEqual({
      note: 'é\r\n日本',
      name: 'naïve.txt',
      text: 'café',
    });
  });

  test('is refused if it is cut off, has no boundary, or grows over the limit', async () => {
    const form = await multipart({ file: new File(['x'.repeat(500)], 'a') });
    expect((await echo({ ...form, body: form.body.subarray(0, 400) })).status).toBe(400);
    expect(
      (await echo({ ...form, headers: { 'content-type': 'multipart/form-data' } })).status,
    ).toBe(400);

    const large = await multipart({ file: new File(['x'.repeat(300_000)], 'a') });
    const chunked = { ...large.headers, 'transfer-encoding': 'chunked' };
    expect((await echo({ ...large, headers: chunked })).status).toBe(413);
  });
});

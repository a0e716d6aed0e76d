import { Entries, entryToJson } from 'rubric-cms/plugins/rubric';
import { Importer } from 'rubric-cms/plugins/transfer';
import { createTestSite, type TestSite } from 'rubric-cms/testing';

/** All that a user owns, as it is exported, in order of id. */
export async function entriesOf(site: TestSite, name) {
  const batches = site.rubric.instanceOf(Entries).ownedBy(await site.user(name));
  return (await Array.fromAsync(batches)).flat().map(entryToJson);
}

/** The report of `rubric import`, which must succeed. */
export async function importByCommand(site: TestSite, path, ...options) {
  const { code, stdout, stderr } = await site.command(['import', path, '--json', ...options]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return JSON.parse(stdout);
}

export const countsOf = ({ read, created, updated, unchanged, skipped }) => ({
  read,
  created,
  updated,
  unchanged,
  skipped,
});

/** The names of an exported entry's tags, as they would be typed. */
export const tagsOf = ({ tags }) =>
  Object.entries(tags).map(([name, value]) => (value === null ? name : `${name}:${value}`));

/** One site for the tests of a file, on which each import goes to a new user unless it names one. */
export function sharedSite(siteOptions = {}) {
  let imports = 0;
  const shared = {
    site: undefined as TestSite,

    async importPath(path, { as: name = `user${++imports}`, ...options } = {}) {
      const { site } = shared;
      const user = await site.user(name);
      const report = await site.rubric.run(() =>
        site.rubric.instanceOf(Importer).importFile(path, { user, ...options }),
      );
      return { name, report, entries: await entriesOf(site, name) };
    },

    /** The file has no extension, since only its content may count. */
    importText: (content, options = {}) =>
      shared.importPath(shared.site.write(`file${++imports}`, content), options),
  };
  beforeAll(async () => {
    shared.site = await createTestSite(siteOptions);
  });
  afterAll(() => shared.site.close());
  return shared;
}

export const netscapeFile = (items) =>
  `<!DOCTYPE NETSCAPE-Bookmark-file-1>\n<H1>Bookmarks</H1>\n<DL><p>\n${items}\n</DL><p>\n`;

/** What a collection says, whoever has it and whenever it was imported. */
export const contentOf = (entries) =>
  entries.map(({ id: _id, user: _user, ...content }) => content);

/** A multipart form, encoded as a browser would. */
export async function multipart(fields) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  const encoded = new Response(form);
  const headers = { 'content-type': encoded.headers.get('content-type') };
  return { method: 'POST', headers, body: Buffer.from(await encoded.arrayBuffer()) };
}

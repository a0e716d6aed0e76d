import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { orThrow } from 'rubric-cms';
import { Entries } from 'rubric-cms/plugins/rubric';
import { Blogs, blogFolder, Posts } from 'rubric-cms/plugins/weblog';

export const JANUARY_2007 = Date.UTC(2007, 0, 31, 15, 4, 5) / 1000;
export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);

/** Every file's text and every folder, by path. */
export function contentsOf(folder) {
  if (!existsSync(folder)) return {};
  const found = readdirSync(folder, { recursive: true, withFileTypes: true }).map((item) => {
    const path = join(item.parentPath, item.name);
    return [relative(folder, path), item.isFile() ? readFileSync(path, 'utf8') : null];
  });
  return Object.fromEntries(found);
}

/** A blog, by default with an owner of the same name, so that tests can share a site. */
export async function addBlog(site, slug, { owner = slug, ...fields } = {}) {
  const user = await site.user(owner);
  const call = async (Class, work) =>
    orThrow(await site.rubric.run(() => work(site.rubric.instanceOf(Class))));
  const blog = await call(Blogs, (blogs) => blogs.create(user, { slug, ...fields }));
  const folder = blogFolder(site.rubric, slug);
  return {
    blog,
    user,
    folder,
    call,
    path: `/blogs/${slug}`,
    client: await site.as(owner),
    post: ({ slug, isPage, allowComments, pingUrls, ...entry }) =>
      call(Posts, (posts) =>
        posts.save(blog, user, {
          entry: { created: JANUARY_2007, ...entry },
          slug,
          isPage,
          allowComments,
          pingUrls,
        }),
      ),
    entry: (id) => call(Entries, (entries) => entries.getOwn(id, user)),
    async files() {
      await site.finishJobs();
      return contentsOf(folder);
    },
  };
}

export async function postMultipart(client, path, fields) {
  const form = new FormData();
  form.set('magic_token', await client.magicToken());
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  const encoded = new Response(form);
  const headers = { 'content-type': encoded.headers.get('content-type') };
  return client.send(path, {
    method: 'POST',
    headers,
    body: Buffer.from(await encoded.arrayBuffer()),
  });
}

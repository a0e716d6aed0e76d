// The same blog for Eleventy and for Hugo: a page for each post, the index and the archives by month
// and by tag in pages of ten, a list of the archives, Atom, RSS, a sitemap and a stylesheet.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isoTime } from 'rubric-cms';

const ROOT = join(import.meta.dirname, '../..');
const STYLE = readFileSync(join(ROOT, 'plugins/weblog/tmpl/theme/style.css'), 'utf8');

function writeAll(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

function markdownFiles(posts, folder, pathKey) {
  const files = posts.map(({ title, description, body, tags, created, slug }) => {
    const date = isoTime(created);
    const month = date.slice(0, 7).replace('-', '/');
    const fields = {
      title,
      description,
      topics: tags,
      months: [month.replace('/', '-')],
      [pathKey]: `/${month}/${slug}.html`,
    };
    const lines = Object.entries(fields).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
    return [`${folder}/${slug}.md`, `---\ndate: ${date}\n${lines.join('\n')}\n---\n${body}`];
  });
  return Object.fromEntries(files);
}

const frame = (title, url, description, content) => `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>${title} · bench</title>
<link rel="canonical" href="${url}"><link rel="stylesheet" href="/style.css">
<link rel="alternate" href="/atom.xml"><link rel="alternate" href="/rss.xml">
<meta property="og:title" content="${title}"><meta property="og:url" content="${url}">
<meta property="og:description" content="${description}"></head>
<body><header><a href="/">bench</a> <a href="/archives/">Archives</a></header><main>${content}</main></body></html>`;

// Previous and next are looked up in a map, since Eleventy's own filters search the collection for each post.
const ELEVENTY_CONFIG = `export default function (config) {
  const day = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeZone: 'UTC' });
  const postsOf = (api) => api.getFilteredByGlob('posts/*.md');
  let places;
  config.addFilter('day', (date) => day.format(date));
  config.addFilter('beside', (posts, url, step) => {
    places ??= new Map(posts.map((post, index) => [post.url, index]));
    return posts[places.get(url) + step];
  });
  config.addCollection('posts', postsOf);
  config.addCollection('newest', (api) => postsOf(api).slice(-20).reverse());
  config.addCollection('lists', (api) => {
    const lists = new Map();
    for (const post of postsOf(api).toReversed()) {
      const { months, topics } = post.data;
      for (const list of ['/', '/months/' + months[0] + '/', ...topics.map((tag) => '/tag/' + tag + '/')]) {
        if (!lists.has(list)) lists.set(list, []);
        lists.get(list).push(post);
      }
    }
    return [...lists].flatMap(([list, posts]) => {
      const count = Math.ceil(posts.length / 10);
      const urlOf = (page) => page >= 0 && page < count && (page ? list + 'page/' + (page + 1) + '/' : list);
      return Array.from({ length: count }, (_, page) => ({
        list, page, total: posts.length, url: urlOf(page), newer: urlOf(page - 1), older: urlOf(page + 1),
        posts: posts.slice(page * 10, page * 10 + 10),
      }));
    });
  });
  config.addPassthroughCopy('style.css');
  return { markdownTemplateEngine: false };
}`;

export function writeEleventySite(folder, posts) {
  const byline = (date, tags) =>
    `<p><time>{{ ${date} | day }}</time> ann {% for tag in ${tags} %}<a href="/tag/{{ tag }}/">{{ tag }}</a> {% endfor %}</p>`;
  const beside = (step) =>
    `{% set other = collections.posts | beside(page.url, ${step}) %}
{% if other %}<a href="{{ other.url }}">{{ other.data.title }}</a>{% endif %}`;
  const at = (permalink, text, more = '') =>
    `---\npermalink: "${permalink}"\neleventyExcludeFromCollections: true\n${more}---\n${text}`;
  const feed = (
    item,
  ) => `{% for post in collections.newest %}<${item}><title>{{ post.data.title }}</title>
<link>{{ post.url }}</link><content>{{ post.content }}</content></${item}>{% endfor %}`;
  const teasers = `{% for post in chunk.posts %}<article><h2><a href="{{ post.url }}">{{ post.data.title }}</a></h2>
<p>{{ post.data.description }}</p>${byline('post.date', 'post.data.topics')}</article>{% endfor %}
<a href="{{ chunk.newer }}">Newer</a> <a href="{{ chunk.older }}">Older</a>`;
  const article = `<h1>{{ title }}</h1>${byline('page.date', 'topics')}{{ content | safe }}${beside(-1)}${beside(1)}`;
  const contents = `{% for chunk in collections.lists %}{% if chunk.page == 0 %}
<a href="{{ chunk.url }}">{{ chunk.list }}</a> {{ chunk.total }}{% endif %}{% endfor %}`;
  writeAll(folder, {
    ...markdownFiles(posts, 'posts', 'permalink'),
    'eleventy.config.mjs': ELEVENTY_CONFIG,
    'style.css': STYLE,
    'posts/posts.json': '{"layout": "post.njk"}',
    '_includes/post.njk': frame('{{ title }}', '{{ page.url }}', '{{ description }}', article),
    'lists.njk': at(
      '{{ chunk.url }}',
      frame('{{ chunk.list }}', '{{ page.url }}', '', teasers),
      'pagination: { data: collections.lists, size: 1, alias: chunk }\n',
    ),
    'archives.njk': at('/archives/', frame('Archives', '{{ page.url }}', '', contents)),
    'atom.njk': at(
      '/atom.xml',
      `<feed>${feed('entry')}</feed>`,
      'eleventyImport: { collections: [newest] }\n',
    ),
    'rss.njk': at(
      '/rss.xml',
      `<rss>${feed('item')}</rss>`,
      'eleventyImport: { collections: [newest] }\n',
    ),
    'sitemap.njk': at(
      '/sitemap.xml',
      '<urlset>{% for post in collections.posts %}<url><loc>{{ post.url }}</loc></url>{% endfor %}</urlset>',
    ),
  });
  return {
    command: [process.execPath, join(ROOT, 'node_modules/@11ty/eleventy/cmd.cjs'), '--quiet'],
    output: join(folder, '_site'),
  };
}

const HUGO_CONFIG = `baseURL = "http://127.0.0.1/"
paginate = 10
ignoreErrors = ["error-disable-taxonomy"]
disableKinds = ["section", "taxonomy", "404", "robotsTXT"]
[taxonomies]
topic = "topics"
month = "months"
[outputFormats.Atom]
mediaType = "application/xml"
baseName = "atom"
[outputFormats.RSS]
baseName = "rss"
[outputs]
home = ["HTML", "RSS", "Atom"]
term = ["HTML"]
`;

export function writeHugoSite(folder, posts) {
  const byline = `<p><time>{{ .Date.Format "Jan 2, 2006" }}</time> ann
{{ range .Params.topics }}<a href="/topics/{{ . }}/">{{ . }}</a> {{ end }}</p>`;
  const page = (content) =>
    frame('{{ .Title }}', '{{ .Permalink }}', '{{ .Description }}', content);
  const beside = (name) =>
    `{{ with .${name} }}<a href="{{ .RelPermalink }}">{{ .Title }}</a>{{ end }}`;
  const allPosts = '.Site.RegularPages';
  const list = (pages) =>
    page(`{{ $pager := .Paginate ${pages} }}{{ range $pager.Pages }}<article><h2><a href="{{ .RelPermalink }}">{{ .Title }}</a></h2>
<p>{{ .Description }}</p>${byline}</article>{{ end }}
{{ with $pager.Prev }}<a href="{{ .URL }}">Newer</a>{{ end }}{{ with $pager.Next }}<a href="{{ .URL }}">Older</a>{{ end }}`);
  const feed = (item) => `{{ range first 20 ${allPosts} }}<${item}><title>{{ .Title }}</title>
<link>{{ .Permalink }}</link><content>{{ .Content | html }}</content></${item}>{{ end }}`;
  writeAll(folder, {
    ...markdownFiles(posts, 'content/posts', 'url'),
    'config.toml': HUGO_CONFIG,
    'static/style.css': STYLE,
    'content/archives.md': '---\ntitle: Archives\nlayout: archives\n_build: { list: never }\n---\n',
    'layouts/_default/archives.html': page(
      '{{ range .Site.Taxonomies }}{{ range $name, $pages := . }}<a href="{{ $name }}">{{ $name }}</a> {{ len $pages }}{{ end }}{{ end }}',
    ),
    'layouts/_default/single.html': page(
      `<h1>{{ .Title }}</h1>${byline}{{ .Content }}${beside('Prev')}${beside('Next')}`,
    ),
    'layouts/_default/list.html': list('.Pages'),
    'layouts/index.html': list(allPosts),
    'layouts/index.atom.xml': `<feed>${feed('entry')}</feed>`,
    'layouts/index.rss.xml': `<rss>${feed('item')}</rss>`,
  });
  return { command: ['hugo', '--quiet'], output: join(folder, 'public') };
}

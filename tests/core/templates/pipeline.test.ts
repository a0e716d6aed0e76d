import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { App } from 'rubric-cms';
import { createTestSite } from 'rubric-cms/testing';
import { page, sitesForEachTest, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();

/** Serves the template `probe` at /probe, with the query string as its parameters. */
function siteWithTemplate(source, setup = () => {}, files = {}) {
  const addAll = (plugin) => {
    plugin.addRunMode(page('probe', (app) => app.buildPage('probe', app.request.paramHash())));
    setup(plugin);
  };
  return createSite(withPlugin(addAll, { files: { 'alt_tmpl/probe.hbs': source, ...files } }));
}

describe('tags', () => {
  let site;
  beforeAll(async () => {
    site = await createTestSite();
  });
  afterAll(() => site.close());
  const render = (source, params = {}) => site.rubric.templates.buildInMemory(source, params);

  test.each([
    ['<MT_TRANS phrase="Hello, world">', {}, 'Hello, world'],
    [`<MT_TRANS phrase='Say "[_1]"' params='hi' />`, {}, 'Say &quot;hi&quot;'],
    [
      '<MT_TRANS phrase="[_1] by [_2]" params="A %% {{who}}">',
      { who: '<b>%%x' },
      'A by &lt;b&gt;%%x',
    ],
    ['<MT_TRANS phrase="[_1]" params="a &amp; {{who}}!\\">', { who: 'b' }, 'a &amp; b!\\'],
    ['<MT_TRANS phrase="[quant,_1,entry,entries]" params="{{n}}">', { n: 1234 }, '1,234 entries'],
    ['<MT_TRANS phrase="[_1]" params="{{format_number n}}">', { n: 1234 }, '1,234'],
    ['<MT_TRANS phrase="a b&c" escape="url">', {}, 'a%20b%26c'],
    ['<MT_ACTION mode="list" id="3">', {}, '/?__mode=list&amp;id=3'],
    ['<MT_ACTION mode="list" q="{{q}}">', { q: 'a&"b' }, '/?__mode=list&amp;q=a%26%22b'],
    ['a<MT_X:Y> b </MT_X:Y>c', {}, 'a b c'],
  ])('%s', (source, params, output) => {
    expect(render(source, params)).toBe(output);
  });

  test('what a template prints never acts as a tag', () => {
    const text = '<MT_TRANS phrase="Log in"><MT_ACTION mode="x"><MT_A:B>{{secret}}';
    expect(render('{{{text}}}', { text, secret: 1 })).toBe(text);
  });

  test('a malformed tag is an error that quotes it', () => {
    expect(() => render('<MT_TRANS phrase=Hello>')).toThrow('<MT_TRANS phrase=Hello>');
  });

  test('the same source is compiled once', () => {
    const { compiler } = site.rubric.templates;
    expect(compiler.compile('{{a}}', 'html')).toBe(
      compiler.compile(['{{', 'a}}'].join(''), 'html'),
    );
  });
});

test('source, parameter and output callbacks each change the page, in that order', async () => {
  const site = await siteWithTemplate('<MT_P:BODY>{{word}}</MT_P:BODY>', (plugin) => {
    plugin.addCallback('template_output.probe', 1, (_callback, { page }) => {
      page.output = `[${page.output}]`;
    });
    plugin.addCallback('template_param.probe', 1, (_callback, { params }) => {
      params.extra = params.word.toUpperCase();
    });
    plugin.addCallback('template_source.probe', 10, (_callback, { template }) => {
      template.prepend('P', 'BODY', `${template.select('P', 'BODY')} `);
      template.append('P', 'BODY', ' {{extra}}');
    });
  });
  expect((await site.guest().get('/probe?word=hi')).text).toBe('[hi hi HI]');
});

test('a wildcard handler hears each page once, with the markers of its layout, and never hears mail', async () => {
  const heard = [];
  const site = await createSite(
    withPlugin((plugin) => {
      plugin.addCallback('*::template_source', 5, (_callback, { template }) => {
        heard.push(template.name);
        template.append('HEAD', 'SCRIPT', '<!-- once -->');
      });
      plugin.addCallback(
        'admin::template_source.layout',
        5,
        (_callback, { template }) => void heard.push(`admin ${template.name}`),
      );
    }),
  );
  expect((await site.guest().get('/login')).text.match(/<!-- once -->/g)).toHaveLength(1);
  await (await site.admin()).get('/admin/users');
  await site.rubric.mail.buildEmail('verify');
  expect(heard).toEqual(['login', 'admin layout', 'users']);
});

test('a missing marker is reported with the plugin’s name and the nearest marker', async () => {
  const site = await siteWithTemplate('<MT_P:BODY>ok</MT_P:BODY>', (plugin) => {
    plugin.addCallback(
      'template_source.probe',
      5,
      (_callback, { template }) => void template.append('P', 'BDY', 'x'),
    );
  });
  expect((await site.guest().get('/probe')).text).toBe('ok');
  expect(await site.activity()).toEqual([
    'The plugin “probe” uses the marker P:BDY, which the template “probe” lacks. Did you mean P:BODY?',
  ]);
});

test.each(['{{#if x}}', '{{no_such_helper 1}}', '<MT_INCLUDE name="nothing">'])(
  'an edit that breaks a template (%s) is dropped and blamed, and other edits stay',
  async (broken) => {
    const site = await siteWithTemplate('<MT_P:BODY>ok</MT_P:BODY>', (plugin) => {
      plugin.addCallback(
        'template_source.probe',
        4,
        (_callback, { template }) => void template.append('P', 'BODY', broken),
      );
      plugin.addCallback(
        'template_source.probe',
        5,
        (_callback, { template }) => void template.append('P', 'BODY', '!'),
      );
    });
    expect((await site.guest().get('/probe')).text).toBe('ok!');
    expect((await site.activity()).join()).toContain(
      'The plugin “probe” failed in template_source.probe',
    );
  },
);

test('a helper that throws prints nothing, and is blamed', async () => {
  const site = await siteWithTemplate('{{twice "a"}}{{twice missing}}.', (plugin) => {
    plugin.addTemplateHelper('twice', (text) => text.repeat(2));
  });
  expect((await site.guest().get('/probe')).text).toBe('aa.');
  expect((await site.activity()).join()).toContain('The plugin “probe” failed in {{twice}}');
});

test('a broken template is logged with its file and line', async () => {
  const site = await siteWithTemplate(
    '<MT_LAYOUT name="layout">\n<MT_INCLUDE name="part">',
    undefined,
    {
      'alt_tmpl/part.hbs': 'one\ntwo\n{{three',
    },
  );
  expect((await site.guest().get('/probe')).status).toBe(500);
  expect((await site.activity()).join()).toMatch(/alt_tmpl\/part\.hbs: Parse error on line 3/);
});

test('with a broken layout, errors still go out as plain text', async () => {
  const site = await createSite({ files: { 'alt_tmpl/layout.hbs': '<MT_INCLUDE name="layout">' } });
  expect(await site.guest().get('/login')).toMatchObject({
    status: 500,
    text: expect.stringContaining('Something went wrong'),
  });
  expect((await site.activity()).join()).toContain('Templates include each other');
});

test('the five places are searched in Movable Type’s order', async () => {
  const places = [
    'plugins/probe/own',
    'alt_tmpl',
    'alt_tmpl/sub',
    'plugins/probe/tmpl/sub',
    'plugins/probe/tmpl',
  ];
  const plugin = `import { App } from 'rubric-cms';
    class Sub extends App {
      static id = 'sub';
      basePath = '/sub';
      templateDir = 'sub';
      pluginTemplatePath = 'own';
      setup() {
        this.addMethods({ name: 'start', access: 'anyone', methods: { GET: (app) => app.buildPage('found', {}) } });
      }
    }
    export default { id: 'probe', setup: (plugin) => void plugin.addApp(Sub) };`;
  const files = Object.fromEntries(places.map((place) => [`${place}/found.hbs`, place]));
  const site = await createSite({ files: { ...files, 'plugins/probe/index.ts': plugin } });
  for (const place of places) {
    expect((await site.guest().get('/sub')).text).toBe(place);
    rmSync(join(site.dir, place, 'found.hbs'));
    await site.server.reload();
  }
});

test('alt_tmpl overrides the templates and stylesheets of the kernel and of plugins', async () => {
  const files = {
    'alt_tmpl/login.hbs': 'Mine',
    'alt_tmpl/tag_cloud.hbs': 'Mine too',
    'alt_tmpl/style/rubric.css': 'a{}',
  };
  const guest = (await createSite({ files })).guest();
  const texts = await Promise.all(
    ['/login', '/tag_cloud', '/style/rubric.css'].map(async (path) => (await guest.get(path)).text),
  );
  expect(texts).toEqual(Object.values(files));
});

test('every standard parameter is set', async () => {
  const expected = {
    author_id: '1',
    author_name: 'ann',
    mt_version: expect.stringMatching(/^\d+\.\d+/),
    mt_product_code: 'RUBRIC',
    mt_product_name: 'Rubric',
    language_tag: 'en',
    language_en: 'true',
    language_encoding: 'utf-8',
    static_uri: '/links/static/',
    script_url: '/links/sub/',
    script_path: '/links/sub/',
    mt_uri: '/links/',
    script_full_url: 'http://example.org/links/sub/',
    magic_token: expect.stringMatching(/^\w{40}$/),
  };
  const source = JSON.stringify(
    Object.fromEntries(Object.keys(expected).map((name) => [name, `{{${name}}}`])),
    null,
    1,
  );
  class Sub extends App {
    static id = 'sub';
    basePath = '/sub';
    setup() {
      this.addMethods(page('start', (app) => app.buildPageInMem(source)));
    }
  }
  const site = await createSite(
    withPlugin((plugin) => plugin.addApp(Sub), {
      config: { uri_root: 'http://example.org/links' },
    }),
  );
  expect((await (await site.as('ann')).get('/links/sub/')).json()).toEqual(expected);
});

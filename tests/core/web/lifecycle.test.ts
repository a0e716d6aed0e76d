import { App, dump, dumpHtml, failure } from 'rubric-cms';
import { alertOf, textOf } from '../../support/markup.ts';
import { page, sitesForEachTest, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();

const siteWithModes = (modes, options) =>
  createSite(withPlugin((plugin) => modes.map((mode) => plugin.addRunMode(mode)), options));

/** Mounts at /sub an application with these fields and methods, and modes that say their names. */
function siteWithApp(members, setup = () => {}) {
  class Sub extends App {
    static id = 'sub';
    basePath = '/sub';
    setup() {
      const say = (name) => ({ name, access: 'anyone', methods: { GET: (app) => app.mode } });
      this.addMethods(...['start', 'view', 'other'].map(say));
      Object.assign(this, members);
    }
  }
  return createSite(withPlugin((plugin) => setup(plugin, plugin.addApp(Sub))));
}

describe('the order of a request', () => {
  async function stepsOf(handler) {
    const steps = [];
    const methods = ['initRequest', 'preRun', 'postRun', 'takedown'].map((name) => [
      name,
      () => void steps.push(name),
    ]);
    const site = await siteWithApp(Object.fromEntries(methods), (plugin) => {
      plugin.addRunMode({
        ...page('run', (app) => steps.push('mode') && handler(app)),
        app: 'sub',
      });
      for (const point of ['init_request', 'prerun', 'postrun', 'teardown']) {
        plugin.addCallback(
          `sub::${point}`,
          5,
          (_callback, { app }) => void steps.push(`${point} ${app.user?.name}`),
        );
      }
    });
    const response = await (await site.as('ann')).get('/sub/run');
    return { site, response, steps };
  }
  const BEFORE = ['initRequest', 'init_request undefined', 'preRun', 'prerun ann', 'mode'];
  const LAST = ['takedown', 'teardown ann'];

  test('is init, authenticate, prerun, mode, postrun, teardown, even when the mode fails', async () => {
    const { steps, response } = await stepsOf((app) =>
      app.error('No [_1].', 'luck').withStatus(409),
    );
    expect(steps).toEqual([...BEFORE, 'postRun', 'postrun ann', ...LAST]);
    expect([response.status, textOf(response.text)]).toEqual([
      409,
      expect.stringContaining('No luck.'),
    ]);
  });

  test('skips postrun when the mode throws, and tells the visitor nothing of why', async () => {
    const { site, steps, response } = await stepsOf(() =>
      Promise.reject(new Error('secret detail')),
    );
    expect(steps).toEqual([...BEFORE, ...LAST]);
    expect([response.status, response.text.includes('secret detail')]).toEqual([500, false]);
    expect(await site.activity()).toContain('The mode “run” of “probe” failed: secret detail');
  });
});

describe('choosing a mode', () => {
  test.each([
    [{}, '/sub', 'start'],
    [{}, '/sub/?__mode=view', 'view'],
    [{ startMode: 'other' }, '/sub/', 'other'],
    [{ modeParam: 'rm' }, '/sub?rm=view&__mode=other', 'view'],
    [{ modeParam: (app) => app.request.pathPart('do') }, '/sub/x/do/view', 'view'],
    [{ modeParam: { pathIndex: 1, param: 'q' } }, '/sub/do/view/2', 'view'],
    [{ modeParam: { pathIndex: 1, param: 'q' } }, '/sub/do/?q=other', 'other'],
    [{ modeParam: { pathIndex: -2 } }, '/sub/do/view/2', 'view'],
  ])('with %o, %s runs %s', async (members, path, mode) => {
    expect((await (await siteWithApp(members)).guest().get(path)).text).toBe(mode);
  });

  test('what is not declared is denied', async () => {
    const guest = (await siteWithApp({})).guest();
    for (const path of [
      '/sub?__mode=setup',
      '/sub?__mode=constructor',
      '/sub/view',
      '/?__mode=view',
    ]) {
      expect((await guest.get(path)).status).toBe(404);
    }
    expect(await guest.post('/sub')).toMatchObject({ status: 405, headers: { allow: 'GET' } });
  });

  test('prerunMode swaps the mode, whose own access then applies', async () => {
    const site = await siteWithApp({}, (plugin) => {
      plugin.addRunMode({ ...page('secret', () => 'secret', { access: 'admin' }), app: 'sub' });
      plugin.addCallback('sub::prerun', 5, (_callback, { app }) => app.prerunMode(app.param('to')));
    });
    const ann = await site.as('ann');
    expect((await ann.get('/sub?to=other')).text).toBe('other');
    expect((await ann.get('/sub?to=secret')).status).toBe(403);
  });

  test('prerunMode and postrunBody work only in their phase', async () => {
    const site = await siteWithApp(
      {
        postRun() {
          this.postrunBody(`<${this.response.body}>`);
        },
      },
      (plugin) =>
        plugin.addRunMode({ ...page('late', (app) => app.prerunMode('view')), app: 'sub' }),
    );
    expect((await site.guest().get('/sub')).text).toBe('<start>');
    expect((await site.guest().get('/sub/late')).status).toBe(500);
  });

  test('the error mode shows failures and exceptions', async () => {
    const site = await siteWithApp({ errorMode: 'oops' }, (_plugin, app) => {
      app.addMethods(
        page('oops', ({ failure }) => `Oops ${failure.status}`),
        page('die', (each) => each.nothing()),
      );
    });
    expect(await site.guest().get('/sub/die')).toMatchObject({ status: 500, text: 'Oops 500' });
    expect(await site.guest().get('/sub/none')).toMatchObject({ status: 404, text: 'Oops 404' });
  });
});

describe('access', () => {
  test('each level admits whom it says', async () => {
    const levels = ['anyone', 'visitor', 'user', 'author', 'admin'];
    const site = await siteWithModes(
      levels.map((access) => page(`for_${access}`, () => 'in', { access })),
      { config: { private_system: true } },
    );
    const clients = [
      site.guest(),
      await site.as('rae', { role: 'reader' }),
      await site.as('ann'),
      await site.admin(),
    ];
    const statusesOf = (client) =>
      Promise.all(levels.map(async (level) => (await client.get(`/for_${level}`)).status));
    expect(await Promise.all(clients.map(statusesOf))).toEqual([
      [200, 302, 302, 302, 302],
      [200, 200, 200, 403, 403],
      [200, 200, 200, 200, 403],
      [200, 200, 200, 200, 200],
    ]);
  });

  test('requiresLogin can be set for one request, and isAuthorized can refuse a user', async () => {
    const site = await siteWithApp({
      initRequest() {
        if (this.mode !== 'view') this.requiresLogin = true;
      },
      isAuthorized: (user) => user.name !== 'mallory',
    });
    expect((await site.guest().get('/sub')).status).toBe(302);
    expect((await site.guest().get('/sub?__mode=view')).status).toBe(200);
    expect((await (await site.as('ann')).get('/sub')).status).toBe(200);
    expect((await (await site.as('mallory')).get('/sub')).status).toBe(403);
  });

  test('a prerun handler that vetoes or throws turns the request away', async () => {
    const site = await siteWithApp({}, (plugin) => {
      plugin.addCallback('sub::prerun', 5, (callback, { mode }) =>
        mode === 'view' ? callback.error('Not now.') : undefined,
      );
    });
    expect((await site.guest().get('/sub?__mode=view')).status).toBe(403);
    expect((await site.guest().get('/sub')).status).toBe(200);
  });
});

describe('magic tokens', () => {
  const change = {
    name: 'change',
    paths: ['/change'],
    access: 'anyone',
    methods: { POST: () => 'done', DELETE: () => 'done' },
  };

  test('are checked by the kernel for every method that changes data, however the mode is reached', async () => {
    const site = await siteWithModes([change]);
    const [ann, ben] = [await site.as('ann'), await site.as('ben')];
    for (const magic_token of [undefined, '', 'wrong', await ben.magicToken()]) {
      expect((await ann.post('/change', { magic_token })).status).toBe(403);
      expect((await ann.post('/', { __mode: 'change', magic_token })).status).toBe(403);
    }
    expect((await ann.send('/change', { method: 'DELETE' })).status).toBe(403);
    expect((await ann.post('/', { __mode: 'change' })).text).toBe('done');
    expect(
      (
        await ann.send('/change', {
          method: 'DELETE',
          headers: { 'x-magic-token': await ann.magicToken() },
        })
      ).text,
    ).toBe('done');
  });

  test('a form from another origin is refused and not shown again', async () => {
    const site = await createSite();
    const refused = await (await site.as('ann')).post(
      '/post',
      { title: 'Planted' },
      { headers: { origin: 'https://evil.test' } },
    );
    expect([refused.status, refused.text.includes('Planted')]).toEqual([403, false]);
  });

  test('validateMagic protects a link', async () => {
    const site = await siteWithModes([
      page('guarded', (app) => (app.validateMagic() === true ? 'ok' : app.errstr)),
    ]);
    const ann = await site.as('ann');
    expect((await ann.get('/guarded')).text).toContain('had expired');
    expect((await ann.get(`/guarded?magic_token=${await ann.magicToken()}`)).text).toBe('ok');
  });

  test('a mode without a session needs none, and knows no cookie’s user', async () => {
    const site = await siteWithModes([
      { ...change, session: false, methods: { POST: (app) => `user ${app.user?.name}` } },
    ]);
    expect((await (await site.as('ann')).post('/change', { magic_token: undefined })).text).toBe(
      'user undefined',
    );
  });
});

describe('input', () => {
  const echo = (handler, more) => ({
    name: 'echo',
    paths: ['/echo/:id'],
    access: 'anyone',
    session: false,
    methods: { POST: handler },
    ...more,
  });
  const post = (site, body, type = 'application/x-www-form-urlencoded') =>
    site.guest().send('/echo/a%2Fb?id=q&x=query&y=query', {
      method: 'POST',
      body,
      headers: { 'content-type': type },
    });

  test('parameters come from the path, then the body, then the query', async () => {
    const site = await siteWithModes([
      echo(({ request }) => {
        request.setParam('set', '1');
        request.deleteParam('gone');
        return JSON.stringify([
          request.paramHash(),
          request.params('n'),
          request.rawPathParam('id'),
        ]);
      }),
    ]);
    expect((await post(site, 'id=body&x=caf%C3%A9+100%&n=1&n=2&gone=1&__proto__=p')).text).toBe(
      '[{"id":"a/b","x":"café 100%","y":"query","n":"2","__proto__":"p","set":"1"},["1","2"],"a%2Fb"]',
    );
  });

  test('JSON and multipart bodies can be read', async () => {
    const site = await siteWithModes([
      echo(
        async ({ request }) => (await request.file('f')?.text()) ?? JSON.stringify(request.json()),
      ),
    ]);
    const part =
      '--b\r\nContent-Disposition: form-data; name="f"; filename="a.txt"\r\n\r\nhello\r\n--b--\r\n';
    expect((await post(site, part, 'multipart/form-data; boundary=b')).text).toBe('hello');
    expect((await post(site, '[1]', 'application/json')).text).toBe('{"value":[1]}');
    expect((await post(site, 'junk', 'multipart/form-data; boundary=b')).status).toBe(400);
  });

  test('a body that is too large, or has too many fields, is refused with the limit', async () => {
    const site = await siteWithModes([echo(() => 'ok')], { config: { max_request_size: 10_000 } });
    const large = await post(site, 'x'.repeat(3_000_000));
    expect([large.status, textOf(large.text)]).toEqual([
      413,
      expect.stringContaining('larger than 10,000 bytes'),
    ]);
    expect((await post(site, 'a=1&'.repeat(2001))).status).toBe(413);
    expect((await post(site, 'a=1&'.repeat(2000))).status).toBe(200);
  });

  test('a mode can take a larger body', async () => {
    const site = await siteWithModes(
      [echo(({ request }) => `${request.content.length}`, { maxBodySize: 5000 })],
      { config: { max_request_size: 1024 } },
    );
    expect((await post(site, 'x'.repeat(5000), 'text/plain')).text).toBe('5000');
  });

  test('a refused form comes back with its message and status', async () => {
    const GET = (app) =>
      app.buildPageInMem(
        '<p role="alert">{{error_message}}</p><input value="{{typed "a" "first"}}" {{invalid "a"}}>',
      );
    const site = await siteWithModes([
      page('form', GET, {
        methods: { GET, POST: () => failure('Bad.').forField('a').withStatus(422) },
      }),
    ]);
    const refused = await site.guest().post('/form', { a: '"x' });
    expect([refused.status, alertOf(refused)]).toEqual([422, 'Bad.']);
    expect(refused.text).toContain('value="&quot;x" aria-invalid="true"');
  });
});

describe('output', () => {
  test('header properties, status lines, header types and meta redirects', async () => {
    const site = await siteWithModes([
      page('props', ({ response }) => {
        response.headerProps({ type: 'image/gif', status: 418, 'X-A': 'old' });
        response.headerProps({ 'X-A': 'new' });
        response.message = 'Thingy';
        return Buffer.from('GIF');
      }),
      page('away', ({ response }) => {
        response.headerType = 'redirect';
        response.headerProps({ url: '/é\r\nX-Evil: 1' });
      }),
      page('bare', ({ response }) => {
        response.setHeader('X-A', 'dropped');
        response.headerType = 'none';
        return 'bare';
      }),
      page('meta', (app) => app.redirect('/a?b=1&c="', { useMeta: true })),
    ]);
    const guest = site.guest();
    expect(await guest.get('/props')).toMatchObject({
      status: 418,
      statusMessage: 'Thingy',
      headers: { 'content-type': 'image/gif', 'x-a': 'new' },
    });
    expect(await guest.get('/away')).toMatchObject({
      status: 302,
      location: '/%C3%A9%0D%0AX-Evil:%201',
    });
    const { headers } = await guest.get('/bare');
    expect([headers['content-type'], headers['x-a']]).toEqual([undefined, undefined]);
    expect(await guest.get('/meta')).toMatchObject({
      status: 200,
      text: expect.stringContaining('content="0;url=/a?b=1&amp;c=&quot;"'),
    });
  });

  test('cookies and session values last from one request to the next, and values end at logout', async () => {
    const site = await siteWithModes([
      page('keep', ({ response, session }) => {
        response.bakeCookie('taste', 'crème; brûlée', { maxAge: 60 });
        session.set('colour', 'red');
      }),
      page(
        'recall',
        ({ request, session }) => `${request.cookieVal('taste')} ${session.get('colour')}`,
      ),
    ]);
    const ann = await site.as('ann');
    await ann.get('/keep');
    expect((await ann.get('/recall')).text).toBe('crème; brûlée red');
    await ann.post('/logout');
    expect((await ann.get('/recall')).text).toBe('crème; brûlée undefined');
  });

  test('pages have a strict content security policy, which css_href widens for styles alone', async () => {
    const site = await createSite({ config: { css_href: 'https://styles.test/a.css' } });
    const { headers, text } = await site.guest().get('/login');
    expect(headers['content-security-policy']).toMatch(
      /^default-src 'self';style-src 'self' https:\/\/styles.test;/,
    );
    expect(headers['content-security-policy']).not.toContain('unsafe');
    expect(text).toContain('<link rel="stylesheet" href="https://styles.test/a.css">');
  });

  test('dump shows the request with its secrets masked', async () => {
    const site = await siteWithModes([page('dump', (app) => dump(app) + dumpHtml(app))], {
      config: { smtp_server: 'smtp://u:hunter2@127.0.0.1:1' },
    });
    const ann = await site.as('ann');
    const { text } = await ann.get('/dump?colour=<red>&password=hunter2&magic_token=hunter2', {
      headers: { authorization: 'hunter2' },
    });
    expect(text).toContain('"colour": "<red>"');
    expect(text).toContain('&lt;red&gt;');
    expect(text).not.toMatch(new RegExp(`hunter2|${ann.cookies.get('rubric_session')}`));
  });
});

describe('addresses', () => {
  test('URI helpers and breadcrumbs', async () => {
    const site = await siteWithApp({ stateParams: ['filter', 'page'] }, (_plugin, sub) => {
      sub.addMethods(
        page('list', (app) =>
          app.json([
            app.base,
            app.path,
            app.uri({ mode: 'go', args: { this: 'that' } }),
            app.makeReturnArgs(),
          ]),
        ),
        page('crumbs', (app) => {
          app.addBreadcrumb('<Top>', app.uri());
          app.addBreadcrumb('Here');
          return app.buildPage('check_mail', { message: '' });
        }),
      );
    });
    expect((await site.guest().get('/sub?__mode=list&filter=a&junk=1')).json()).toEqual([
      site.url,
      '/sub/',
      '/sub/?__mode=go&this=that',
      '__mode=list&filter=a',
    ]);
    expect((await site.guest().get('/sub/crumbs')).text).toMatch(
      /<a href="\/sub\/">&lt;Top&gt;<\/a>.*aria-current="page">Here/s,
    );
  });

  test('return arguments lead back, and never off the site', async () => {
    const back = (app) => {
      app.addReturnArg({ done: 1 });
      return app.callReturn();
    };
    const guest = (
      await siteWithModes([page('back', back)], {
        config: { uri_root: 'https://example.org/links/' },
      })
    ).guest();
    const destination = async (args) =>
      (await guest.get(`/back?return_args=${encodeURIComponent(args)}`)).location;
    expect(await destination('__mode=list&page=2')).toBe('/links/?__mode=list&page=2&done=1');
    expect(await destination('/links/~ann?page=2')).toBe('/links/~ann?page=2&done=1');
    for (const args of [
      '//evil.test',
      '/\\evil.test',
      '/\t/evil.test',
      '/links/../other',
      '/.//evil.test',
      '/linksmith',
    ]) {
      expect(await destination(args)).toBe('/links/?done=1');
    }
    expect(await destination('https://evil.test/')).toMatch(/^\/links\/\?/);
  });
});

import { DebugMode, sql, trace, withDebugMode } from 'rubric-cms';
import { textOf } from '../../support/markup.ts';
import { page, sitesForEachTest, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();

async function debugSite(debug_mode, work = () => trace('a ', '<note>')) {
  const setup = (plugin) => {
    plugin.addRunMode(
      page('probe', async (app) => {
        await work(app);
        return app.buildPage('check_mail', { message: '' });
      }),
    );
    plugin.addCallback(
      'template_source.check_mail',
      5,
      (_callback, { template }) => void template.append('HEAD', 'META', ''),
    );
  };
  const site = await createSite(withPlugin(setup, { config: { debug_mode } }));
  const panelFor = async (client) =>
    /<details class="trace-panel".*<\/details>/s.exec(
      (await client.get('/probe?password=hunter2')).text,
    )?.[0];
  return { site, panelFor, panel: textOf((await panelFor(await site.admin())) ?? '') };
}

test('without debug mode there is no panel', async () => {
  expect((await debugSite(0)).panel).toBe('');
});

test('bit 1 shows messages, templates, markers and who changed them, to administrators only', async () => {
  const { site, panel, panelFor } = await debugSite(DebugMode.messages);
  expect(panel).toContain('a <note>');
  expect(panel).toMatch(/check_mail \S+tmpl\/check_mail.hbs CHECK_MAIL:TEXT/);
  expect(panel).toContain('probe append check_mail HEAD:META');
  expect(panel).not.toMatch(/debug\.test|Queries/);
  expect([await panelFor(site.guest()), await panelFor(await site.as('ann'))]).toEqual([
    undefined,
    undefined,
  ]);
});

test('bit 2 adds the stack of each message', async () => {
  expect((await debugSite(DebugMode.stacks)).panel).toMatch(/a <note> at .*debug\.test\.ts/);
});

test('bit 4 lists the queries, without their values', async () => {
  const { panel } = await debugSite(DebugMode.queries, ({ site }) =>
    site.codes.isValid('reset', null, 'x'),
  );
  expect(panel).toMatch(/Queries.*from .codes.*.purpose. = \?/);
});

test('bit 8 logs a template that takes more than a quarter of a second', async () => {
  const { site } = await debugSite(DebugMode.slowTemplates);
  const handler = () => new Promise((resolve) => setTimeout(resolve, 300));
  site.rubric.callbacks.add({
    name: 'template_param.login',
    priority: 5,
    plugin: 'probe',
    handler,
  });
  await site.guest().get('/login');
  expect(site.serverLog.join()).toMatch(/"template":"login".*slow/);
});

test('bit 128 logs each request, with secrets masked', async () => {
  const { site } = await debugSite(DebugMode.requests);
  expect(JSON.parse(site.serverLog.at(-1))).toMatchObject({
    mode: 'probe',
    status: 200,
    user: 'admin',
    params: { password: '********' },
  });
});

test('a bit can be turned on for one block', async () => {
  const { panel } = await debugSite(0, async ({ site }) => {
    await withDebugMode(DebugMode.queries, () => site.db.rows(sql`select 1 as inside`));
    await site.db.rows(sql`select 1 as outside`);
  });
  expect([panel.includes('inside'), panel.includes('outside')]).toEqual([true, false]);
});

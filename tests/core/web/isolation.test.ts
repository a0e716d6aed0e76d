import { formatDate, Rubric, trace, translate } from 'rubric-cms';
import { page, sitesForEachTest, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();

const REQUESTS = 200;
const WORDS = { en: 'Word', de: 'Wort', fr: 'Mot', ja: '言葉', ar: 'كلمة' };
const ZONES = { UTC: 0, 'Asia/Tokyo': 9, 'America/Lima': -5 };

test('nothing crosses between 200 requests that overlap', async () => {
  // No request goes on until all have set their state, so they overlap for certain.
  const everyoneIsIn = Promise.withResolvers();
  let arrived = 0;
  async function probe(app) {
    const mark = app.param('mark');
    app.site.request.set('mark', mark);
    app.session.set('mark', mark);
    app.addBreadcrumb(mark);
    app.error('[_1]', mark);
    trace(`trace-${mark}-`);
    if (++arrived === REQUESTS) everyoneIsIn.resolve();
    await everyoneIsIn.promise;
    await app.site.log('[_1]', mark);

    const { request, session, breadcrumbs, errstr } = app;
    const marks = [
      request.param('mark'),
      Rubric.instance().request.get('mark'),
      session.get('mark'),
      errstr,
    ];
    const state = [
      app.user.name,
      translate('Word'),
      formatDate(0, 'datetime'),
      ...marks,
      ...breadcrumbs.map(({ name }) => name),
    ];
    return app.buildPage('probe', { state: state.join('|') });
  }

  const locales = Object.entries(WORDS).map(([tag, Word]) => [
    `l10n/${tag}.json`,
    JSON.stringify({ Word }),
  ]);
  const files = {
    ...Object.fromEntries(locales),
    'alt_tmpl/probe.hbs': '{{author_name}} <MT_TRANS phrase="Word"> {{state}}\n</body>',
  };
  const site = await createSite(
    withPlugin((plugin) => plugin.addRunMode(page('probe', probe)), {
      files,
      config: { debug_mode: 1 },
    }),
  );

  const visitors = [];
  for (let index = 0; index < REQUESTS; index++) {
    const number = index % 15;
    const language = Object.keys(WORDS)[number % 5];
    const timeZone = Object.keys(ZONES)[number % 3];
    const name = `user${number}`;
    visitors.push({
      name,
      language,
      timeZone,
      client: await site.as(name, { language, timeZone, role: 'admin' }),
    });
  }
  const answers = await Promise.all(
    visitors.map(({ client }, mark) => client.get(`/probe?mark=${mark}`)),
  );

  for (const [mark, { name, language, timeZone }] of visitors.entries()) {
    const date = new Intl.DateTimeFormat(language, {
      dateStyle: 'medium',
      timeStyle: 'short',
      timeZone,
    }).format(0);
    const { text } = answers[mark];
    expect(text.split('\n')[0]).toBe(
      `${name} ${WORDS[language]} ${[name, WORDS[language], date, ...Array(5).fill(mark)].join('|')}`,
    );
    expect(text.match(/trace-\d+-/g)).toEqual([`trace-${mark}-`]);
  }
  const logged = site.serverLog
    .map((line) => JSON.parse(line))
    .filter(({ msg }) => /^\d+$/.test(msg));
  expect(logged).toHaveLength(REQUESTS);
  expect(logged.filter(({ msg, user }) => visitors[msg].name !== user)).toEqual([]);
});

import { once } from 'node:events';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { sitesForEachTest } from '../../support/sites.ts';

const createSite = sitesForEachTest();

let server;
let received;
let isRefusing;
beforeEach(async () => {
  received = [];
  isRefusing = false;
  server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
    authOptional: true,
    disableReverseLookup: true,
    onAuth: ({ username, password }, _session, done) =>
      done(null, { user: `${username} ${password}` }),
    onMailFrom: (_address, _session, done) =>
      done(isRefusing ? new Error('Come back later') : null),
    async onData(stream, { envelope, user }, done) {
      received.push({
        user,
        recipients: envelope.rcptTo.map(({ address }) => address),
        mail: await simpleParser(stream),
      });
      done();
    },
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
});
afterEach(() => new Promise((resolve) => server.close(resolve)));

const address = () => `127.0.0.1:${server.server.address().port}`;

test('mail goes to the SMTP server, from the template, in the recipient’s language', async () => {
  const site = await createSite({
    config: {
      smtp_server: address(),
      email_from: 'Links <links@example.org>',
      basename: 'Tom & Zoë',
    },
    files: { 'l10n/eo.json': '{"Reset your password at [_1]": "Nova pasvorto ĉe [_1]"}' },
  });
  await site.user('ann', { language: 'eo' });
  await site.guest().post('/reset_password', { user: 'ann' });
  expect(await site.mail()).toEqual([]);

  const [{ recipients, mail }] = received;
  expect([recipients, mail.from.value[0].address, mail.subject]).toEqual([
    ['ann@example.org'],
    'links@example.org',
    'Nova pasvorto ĉe Tom & Zoë',
  ]);
  expect(mail.text).toMatch(/\/reset_password\/ann\/\w{40}\n.*\n-- \nTom & Zoë\n/s);
});

test('a user’s text adds no header and no recipient', async () => {
  const site = await createSite({
    config: { smtp_server: `smtp://me:p%40ss@${address()}` },
    files: { 'alt_tmpl/email/note.hbs': 'About {{topic}}\n\nHello' },
  });
  await site.rubric.mail.send({
    to: 'ann@example.org',
    template: 'note',
    params: { topic: 'x\rBcc: eve@example.org\r\nCc: eve@example.org' },
  });
  await site.finishJobs();
  const [{ user, recipients, mail }] = received;
  expect([user, recipients, mail.cc, mail.bcc]).toEqual([
    'me p@ss',
    ['ann@example.org'],
    undefined,
    undefined,
  ]);
});

test('mail that is refused waits, survives a restart, and is sent once', async () => {
  const site = await createSite({ config: { smtp_server: address() } });
  isRefusing = true;
  await site.rubric.mail.send({ to: 'ann@example.org', template: 'verify' });
  await site.finishJobs();
  expect((await site.activity()).join()).toMatch(
    /“mail” failed and will be tried again: .*Come back later/,
  );

  await site.restart();
  isRefusing = false;
  await (await site.admin()).post('/admin/tasks', { retry_jobs: 1 });
  await site.finishJobs();
  expect([received.length, await site.rubric.jobs.list(9)]).toEqual([1, []]);
});

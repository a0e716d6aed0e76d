import { Pinger, readRpcCall, writeRpcFault, writeRpcResponse } from 'rubric-cms';
import { createTestSite } from 'rubric-cms/testing';
import { ACCEPTED, listenForPings, THANKS } from './listeners.ts';

const answers = new Map();
let server;
let site;
let pinger;
beforeAll(async () => {
  server = await listenForPings((path) => answers.get(path) ?? THANKS);
  site = await createTestSite({ config: { http_allowed_hosts: ['127.0.0.1'] } });
  pinger = site.rubric.instanceOf(Pinger);
});
afterAll(async () => {
  await site.close();
  server.close();
});

async function retry() {
  await site.rubric.jobs.retryFailed();
  await site.finishJobs();
}

test('each distinct service gets one weblogUpdates.ping', async () => {
  await pinger.ping([`${server.url}/a`, `${server.url}/a`], {
    name: 'Tea & <ink>',
    url: 'http://blog.test/',
  });
  await site.finishJobs();
  expect(server.at('/a').map(({ type, body }) => [type, readRpcCall(Buffer.from(body))])).toEqual([
    [
      'text/xml; charset=utf-8',
      { method: 'weblogUpdates.ping', params: ['Tea & <ink>', 'http://blog.test/'] },
    ],
  ]);
});

test.each([
  ['/status', 503, 'status 503'],
  ['/flerror', writeRpcResponse({ flerror: true, message: 'Slow down.' }), 'Slow down.'],
  ['/fault', writeRpcFault(1, 'Who?'), 'Who?'],
  ['/page', '<html><p></html>', 'The XML cannot be read'],
])('a ping that fails at %s is logged and tried again', async (path, answer, reason) => {
  answers.set(path, answer);
  await pinger.ping([server.url + path], { name: 'Tea', url: 'http://blog.test/' });
  await site.finishJobs();
  expect((await site.activity()).at(-1)).toContain(reason);
  answers.delete(path);
  await retry();
  expect([server.at(path).length, await site.rubric.jobs.list(10)]).toEqual([2, []]);
});

test('a TrackBack is needed until it is accepted, and is never sent after that', async () => {
  const targets = [`${server.url}/tb`];
  const ping = { title: 'Été', excerpt: 'a&b=c', url: 'http://blog.test/1', blog_name: 'Tea' };
  answers.set('/tb', '<response><error>1</error><message>Closed.</message></response>');
  await pinger.pingAndSave('note 1', targets, ping);
  await site.finishJobs();
  expect(await pinger.needsPing('note 1', targets)).toEqual(targets);

  answers.set('/tb', ACCEPTED);
  await retry();
  await pinger.pingAndSave('note 1', targets, ping);
  await site.finishJobs();
  expect(await pinger.needsPing('note 1', targets)).toEqual([]);
  expect(server.at('/tb').map(({ body }) => Object.fromEntries(new URLSearchParams(body)))).toEqual(
    [ping, ping],
  );
});

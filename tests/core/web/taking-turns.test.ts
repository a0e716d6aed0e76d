import { once } from 'node:events';
import { connect } from 'node:net';
import { page, sitesForEachTest, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();

test('requests that arrive together each start in a turn of the event loop of their own', async () => {
  const starts = [];
  let turn = 0;
  let ticking;
  function tick() {
    turn += 1;
    ticking = setImmediate(tick);
  }
  function probe() {
    starts.push(turn);
    return 'Done';
  }
  const site = await createSite(withPlugin((plugin) => plugin.addRunMode(page('probe', probe))));
  const request = (connection) =>
    `GET /probe HTTP/1.1\r\nHost: localhost\r\nConnection: ${connection}\r\n\r\n`;

  const socket = connect(Number(new URL(site.url).port), '127.0.0.1');
  tick();
  socket.write(request('keep-alive').repeat(2) + request('close'));
  await once(socket.resume(), 'close');
  clearImmediate(ticking);

  expect(new Set(starts).size).toBe(3);
});

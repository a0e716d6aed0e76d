import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { writeRpcResponse } from 'rubric-cms';

export const THANKS = writeRpcResponse({ flerror: false, message: 'Thanks.' });
export const ACCEPTED = '<?xml version="1.0"?><response><error>0</error></response>';

/** A server on loopback. `answer` gives a body, or a status. */
export async function listenForPings(answer) {
  const heard = [];
  const server = createServer(async (request, response) => {
    heard.push({
      path: request.url,
      type: request.headers['content-type'],
      body: await text(request),
    });
    const given = await answer(request.url);
    if (typeof given === 'number') response.writeHead(given).end();
    else response.end(given);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    at: (path) => heard.filter((request) => request.path === path),
    close: () => server.close().closeAllConnections(),
  };
}

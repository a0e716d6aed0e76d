import { once } from 'node:events';
import { createServer } from 'node:http';

/**
 * A web server on loopback. `routes` maps a path to a handler, and may be changed while it runs.
 * `requests` notes all that it is asked.
 */
export async function startMock(routes = {}, host = '127.0.0.1') {
  const requests = [];
  const server = createServer(async (request, response) => {
    const { method, url, headers, socket } = request;
    const noted = { method, url, headers, from: socket.remoteAddress, time: performance.now() };
    requests.push(noted);
    noted.body = Buffer.concat(await request.toArray()).toString();
    (routes[url] ?? answer('Not here', { status: 404 }))(response, request);
  });
  await once(server.listen(0, host), 'listening');
  const { port } = server.address();
  function close() {
    server.closeAllConnections();
    server.close();
  }
  return { server, routes, requests, port, url: `http://${host}:${port}`, close };
}

/** Gives a function that starts mocks, each of which is closed when its test ends. */
export function mocksForEachTest(): typeof startMock {
  const open = [];
  afterEach(() => {
    for (const mock of open.splice(0)) mock.close();
  });
  return async (routes, host) => {
    const mock = await startMock(routes, host);
    open.push(mock);
    return mock;
  };
}

export function answer(body, { status = 200, type = 'text/html', ...headers } = {}) {
  return (response) => response.writeHead(status, { 'content-type': type, ...headers }).end(body);
}

export const redirect = (location, status = 302) => answer('', { status, location });

export const stall = () => {};

export const hangUp = (response) => response.destroy();

/** Sends `start`, and then filler for as long as anyone reads. */
export function endless(start = '') {
  return (response) => {
    const sendMore = () => response.write('<p>more</p>'.repeat(6000));
    response.writeHead(200, { 'content-type': 'text/html' }).write(start);
    response.on('drain', sendMore);
    sendMore();
  };
}

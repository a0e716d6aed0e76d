// The floor: a Koa handler that answers from memory. PUT gives it the answer for a path.

import { json } from 'node:stream/consumers';
import Koa from 'koa';

const pages = new Map();

async function store(ctx) {
  const { headers, text } = await json(ctx.req);
  pages.set(ctx.url, { headers, body: Buffer.from(text) });
  ctx.status = 204;
}

const app = new Koa().use((ctx) => {
  if (ctx.method === 'PUT') return store(ctx);
  const { headers, body } = pages.get(ctx.url);
  ctx.set(headers);
  ctx.body = body;
});
const server = app.listen(0, '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${server.address().port}/`);
});

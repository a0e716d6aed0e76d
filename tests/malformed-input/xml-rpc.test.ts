import * as fc from 'fast-check';
import { failed, orThrow, readRpcCall } from 'rubric-cms';
import { createTestSite } from 'rubric-cms/testing';
import { readRpcResponse, writeRpcCall, writeRpcFault } from '../../core/pings/xml-rpc.ts';
import { addBlog, PNG } from '../plugins/weblog/blogging.ts';
import { textsIn } from '../support/markup.ts';
import { bytesOf, check, expectHandled, longRuns, mutationsOf, takeErrors } from './mutations.ts';

const TOKEN = 'TOKEN';
const LOGIN = ['ann', TOKEN];
const POST = {
  title: 'Tides & 潮',
  description: '<p>High</p>',
  mt_text_more: 'Low',
  mt_tags: '"salt, foam",moon',
  mt_basename: '',
  mt_convert_breaks: 'markdown',
  mt_allow_comments: 1,
  categories: ['Sea'],
  dateCreated: new Date('2007-01-31T15:04:05Z'),
};
const CALLS = Object.entries({
  'metaWeblog.newPost': ['ann', ...LOGIN, POST, true],
  'metaWeblog.editPost': ['1', ...LOGIN, POST, true],
  'metaWeblog.getRecentPosts': ['1', ...LOGIN, 2],
  'metaWeblog.newMediaObject': ['ann', ...LOGIN, { name: 'dot.png', bits: PNG }],
  'blogger.newPost': ['', 'ann', ...LOGIN, '<title>Tides</title>High', false],
  'mt.setPostCategories': ['1', ...LOGIN, [{ categoryId: 'Sea', isPrimary: true }]],
}).map(([method, params]) => ({ method, params }));
const DOCUMENTS = CALLS.map(writeRpcCall);
const pieces = ['<value><array><data>', '<struct>', '<nil/>', '<!DOCTYPE a>', 'base64', 'double'];

let site;
let token;
beforeAll(async () => {
  site = await createTestSite();
  const { user, post } = await addBlog(site, 'ann');
  await post({ title: 'First' });
  token = orThrow(await site.rubric.apiTokens.issue(user, 'editor'));
});
afterAll(() => site.close());

/** Gives the fault's code, if there is one. The answer must be well formed. */
async function send(document) {
  const body = bytesOf(document.replaceAll(TOKEN, token));
  const headers = { 'content-type': 'text/xml' };
  const { status, text } = await site.guest().send('/xmlrpc', { method: 'POST', headers, body });
  const code = textsIn(text, 'fault').length > 0 ? Number(textsIn(text, 'int')[0]) : undefined;
  expectHandled(site, { status: code ?? status });
  return code;
}

test('the calls that are damaged below are valid as they stand', async () => {
  for (const document of DOCUMENTS) expect(await send(document)).toBeUndefined();
});

test('a damaged call or answer is read, or refused with a reason', () =>
  check(mutationsOf([...DOCUMENTS, writeRpcFault(1, 'No.')], { pieces }), 1500, (text) => {
    for (const read of [readRpcCall, readRpcResponse]) {
      const result = read(bytesOf(text));
      expect(failed(result) ? result.status : 400).toBe(400);
    }
  }));

test('a damaged call gets an answer or a fault', () =>
  check(mutationsOf(DOCUMENTS, { pieces }), 100, send));

test('a well-formed call with a wrong value gets an answer or a fault', async () => {
  const values = fc.oneof(
    mutationsOf(['1', '20070131T15:04:05', '"a, b",c', '<title>a</title>b.png']),
    fc.constantFrom(-1, 1.5, 2 ** 53, true, [], [[]], [{}], {}, { toString: 1 }, PNG),
    fc.constantFrom(
      new Date('0000-01-01'),
      new Date('9999-12-31T23:59:59Z'),
      Buffer.from([0, 255]),
    ),
  );
  const changes = fc.tuple(fc.constantFrom(...CALLS), fc.nat(), fc.nat(), values);
  await check(fc.noBias(changes), 100, ([{ method, params }, place, member, value]) => {
    const index = place % params.length;
    const names = params[index] === POST ? Object.keys(POST) : [];
    const changed = names.length > 0 ? { ...POST, [names[member % names.length]]: value } : value;
    return send(writeRpcCall({ method, params: params.with(index, changed) }));
  });
  await site.finishJobs();
  expect(takeErrors(site)).toEqual([]);
});

test('NUL, which base64 can carry, names no user', async () => {
  const params = ['', Buffer.from('a\0'), TOKEN];
  expect([403, 429]).toContain(await send(writeRpcCall({ method: 'blogger.getUserInfo', params })));
});

test('long runs are read to their end', async () => {
  const frames = [
    '<?xml …',
    '<methodCall>…',
    '<methodCall><methodName>…</methodName></methodCall>',
  ];
  for (const text of longRuns(frames, [' ', '<a>', '&amp;', '<a/>', ']'], 300_000)) {
    expect([400, 404]).toContain(await send(text));
  }
});

// Made from the table of run modes, so it covers whatever plugins are bundled: every mode and method,
// as each kind of visitor, with and without a magic token, on a public and on a private site.

import { Entries } from 'rubric-cms/plugins/rubric';
import { createTestSite } from 'rubric-cms/testing';
import { addEntry, modesOf } from '../../support/sites.ts';

const VISITORS = { guest: 0, reader: 1, other: 2, owner: 2, admin: 3 };
const ROLES = { reader: 'reader', admin: 'admin' };
const SECRET = 'Xyzzy';

/** Written out here, so that the test does not take the kernel's word for it. */
function isAdmitted(visitor, { app, mode }, isPrivateSite) {
  const needed = { anyone: 0, visitor: isPrivateSite ? 1 : 0, user: 1, author: 2, admin: 3 }[
    mode.access
  ];
  // A mode without a session knows no one by a cookie.
  const rank = mode.session === false ? 0 : VISITORS[visitor];
  return rank >= Math.max(needed, app.id === 'admin' ? 3 : 0);
}

function requestsOf(site) {
  const fill = (path) => path.replace(/[{}]/g, '').replace(/[:*]\w+/g, '1');
  return modesOf(site).flatMap(({ app, mode }) => {
    const paths = [
      `${app.basePath}/?__mode=${mode.name}&id=1`,
      ...(mode.paths ?? []).slice(0, 1).map((path) => app.basePath + fill(path)),
    ];
    return Object.keys(mode.methods).flatMap((method) =>
      paths.map((path) => ({ app, mode, method, path })),
    );
  });
}

describe.each([false, true])('with private_system %s', (isPrivateSite) => {
  let site;
  let entry;
  beforeAll(async () => {
    site = await createTestSite({ config: { private_system: isPrivateSite } });
    // The modes are called with the id 1, which must not be the account that they could remove.
    await site.user('bystander');
    entry = await addEntry(site, 'owner', {
      title: SECRET,
      uri: `http://${SECRET}.test/`,
      tags: `@private ${SECRET}`,
    });
  });
  afterAll(() => site.close());

  async function sessionOf(visitor) {
    const client =
      visitor === 'guest'
        ? site.guest()
        : await site.as(visitor, { role: ROLES[visitor] ?? 'author' });
    return { client, token: await client.magicToken() };
  }

  // The owner goes last, since their requests really change the entry.
  test.each(['guest', 'reader', 'other', 'admin', 'owner'])(
    '%s gets into exactly the modes that admit them',
    async (visitor) => {
      const faults = [];
      let session = await sessionOf(visitor);
      for (const request of requestsOf(site)) {
        const { mode, method, path } = request;
        const needsToken = !['GET', 'OPTIONS'].includes(method) && mode.session !== false;
        for (const hasToken of needsToken ? [false, true] : [false]) {
          site.fired.length = 0;
          const headers = hasToken ? { 'x-magic-token': session.token } : {};
          const { status, text } = await session.client.send(
            `${path}${path.includes('?') ? '&' : '?'}fresh=${visitor}`,
            { method, headers },
          );
          const gotIn = site.fired.includes('prerun');
          const mayGetIn = isAdmitted(visitor, request, isPrivateSite) && (hasToken || !needsToken);
          // A mode that says itself who the user is may turn anyone away.
          const isWrong = mode.authenticate ? gotIn && !mayGetIn : gotIn !== mayGetIn;
          const leaks = visitor !== 'owner' && text.toLowerCase().includes(SECRET.toLowerCase());
          if (isWrong || leaks || status >= 500)
            faults.push({ method, path, hasToken, gotIn, leaks, status });
          if (gotIn && mode.name === 'logout') session = await sessionOf(visitor);
        }
      }
      expect(faults).toEqual([]);
      if (visitor !== 'owner') {
        expect(await site.rubric.instanceOf(Entries).get(entry.id, { id: entry.userId })).toEqual(
          entry,
        );
      }
    },
    180_000,
  );
});

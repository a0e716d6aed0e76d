import { phrase, sql, translate } from 'rubric-cms';
import { canonicalUri, uriHash } from '../links/canonical.ts';
import type { Constraint } from './constraints.ts';
import { parsePeriod } from './periods.ts';
import { siteConstraint } from './site-constraint.ts';
import { stateConstraint } from './states.ts';
import { tagConstraints } from './tag-constraints.ts';
import { textConstraints } from './text-constraints.ts';

const NO_USER = -1;

/** As in Perl, whose links are still around: only nothing and `0` are false. */
function isTrue(value: string): boolean {
  return value !== '' && value !== '0';
}

const user: Constraint = {
  // An unknown name reads like a user without entries, so the page does not tell who has an account.
  async clause(name, { site }) {
    if (name === '') return undefined;
    return {
      userId: (await site.users.byName(name))?.id ?? NO_USER,
      description: translate('by [_1]', name),
    };
  },
};

function presenceOf(column: string, present: string, absent: string): Constraint {
  return {
    clause: (value) =>
      isTrue(value)
        ? { where: sql`${sql.ref(column)} is not null`, description: translate(present) }
        : { where: sql`${sql.ref(column)} is null`, description: translate(absent) },
  };
}

const firstOnly: Constraint = {
  clause: (value) =>
    isTrue(value)
      ? { firstOnly: true, description: translate('with each link once') }
      : { description: translate('with repeated links') },
};

const uriMd5: Constraint = {
  clause(value) {
    if (!/^[0-9a-f]{32}$/i.test(value)) return undefined;
    return {
      where: sql`entries.uri_hash = ${value.toLowerCase()}`,
      description: translate('for one link'),
    };
  },
};

const uri: Constraint = {
  clause(value) {
    const canonical = canonicalUri(value);
    if (canonical === '') return {};
    // An imported link is stored as it came, which may not be canonical.
    const hashes = [...new Set([canonical, value].map(uriHash))];
    return {
      where: sql`entries.uri_hash in (${sql.join(hashes)})`,
      description: translate('for [_1]', canonical),
    };
  },
};

function timeConstraints(field: string, phrases: Record<'on' | 'before' | 'after', string>) {
  const column = sql.ref(`entries.${field}`);
  const pairs = Object.entries(phrases).map(([preposition, description]): [string, Constraint] => [
    `${field}_${preposition}`,
    {
      clause(value) {
        const period = parsePeriod(value);
        if (!period) return undefined;
        const conditions: Record<string, ReturnType<typeof sql>> = {
          on: sql`${column} >= ${period.start} and ${column} < ${period.end}`,
          before: sql`${column} < ${period.start}`,
          after: sql`${column} >= ${period.end}`,
        };
        return { where: conditions[preposition], description: translate(description, value) };
      },
    },
  ]);
  return Object.fromEntries(pairs);
}

export const standardConstraints: Record<string, Constraint> = {
  user,
  site: siteConstraint,
  is: stateConstraint,
  ...tagConstraints,
  ...textConstraints,
  has_body: presenceOf('entries.body', phrase('with a body'), phrase('without a body')),
  has_link: presenceOf('entries.uri', phrase('with a link'), phrase('without a link')),
  first_only: firstOnly,
  urimd5: uriMd5,
  uri,
  ...timeConstraints('created', {
    on: phrase('posted during [_1]'),
    before: phrase('posted before [_1]'),
    after: phrase('posted after [_1]'),
  }),
  ...timeConstraints('modified', {
    on: phrase('changed during [_1]'),
    before: phrase('changed before [_1]'),
    after: phrase('changed after [_1]'),
  }),
};

import { type RawBuilder, sql, translate } from 'rubric-cms';
import { canonicalUri } from '../links/canonical.ts';
import { mentions } from '../storage/words.ts';
import { anyOf, type Constraint } from './constraints.ts';
import { MAX_TEXT_LENGTH } from './text-constraints.ts';

const SCHEME_CHARACTERS = 'abcdefghijklmnopqrstuvwxyz0123456789+.-';
const AUTHORITY_CHARACTERS = `${SCHEME_CHARACTERS}_~%!$&'()*,;=:@`;

// SQLite has no regular expressions, so the link is taken apart by trimming, which all databases do.
const afterScheme = sql`ltrim(ltrim(lower(entries.uri), ${SCHEME_CHARACTERS}), ':/')`;
const afterAuthority = sql`ltrim(${afterScheme}, ${AUTHORITY_CHARACTERS})`;
const authority = sql`substr(${afterScheme}, 1, length(${afterScheme}) - length(${afterAuthority}))`;
/** `.www.example.org:`, so that the host and each domain above it lie between a dot and a colon. */
const fencedAuthority = sql`('.' || replace(${authority}, '@', '@.') || ':')`;

function isOnHost(host: string): RawBuilder<unknown> {
  const name = host.replaceAll('_', '!_');
  const like = (text: RawBuilder<unknown>, pattern: string) =>
    sql`${text} like ${pattern} escape '!'`;
  return anyOf([
    // Trimming is slow, so the usual forms are tried first.
    like(sql`entries.uri`, `https://${name}/%`),
    like(sql`entries.uri`, `https://www.${name}/%`),
    // A name before an `@` is a user's, and not the host's.
    sql`${like(fencedAuthority, `%.${name}:%`)} and not ${like(fencedAuthority, `%.${name}:%@%`)}`,
  ]);
}

/** Links to a host or its subdomains. A path may follow the host, as in `example.org/docs`. */
export const siteConstraint: Constraint = {
  clause(value, { site }) {
    const link = canonicalUri(`https://${value.replace(/^https?:\/\/|^\./i, '')}`);
    const [, host, path = ''] = /^https:\/\/([\w.-]+(?::\d+)?)(\/.*)$/.exec(link) ?? [];
    if (host === undefined || value.length > MAX_TEXT_LENGTH) return undefined;

    const { dialect } = site.db;
    const place = path === '/' ? host : host + path;
    const hasPath = path === '/' ? sql`true` : dialect.contains('entries.uri', place);
    const where = sql`${mentions(dialect, place)} and ${hasPath} and (${isOnHost(host)})`;
    return { where, description: translate('from [_1]', value) };
  },
};

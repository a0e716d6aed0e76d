import {
  failed,
  foldCase,
  isEmail,
  isUserName,
  normalizeText,
  type Result,
  randomToken,
  translate,
  type User,
} from 'rubric-cms';
import { isStorableTime } from 'rubric-cms/plugins/rubric';
import type { ImportContext } from '../importing/import-format.ts';

export interface PerlUser {
  username: string;
  password: string;
  email: string;
  created: number;
  verification_code: string | null;
}

/** Finds or adds an account for each user of a Perl Rubric. Gives them by their old names. */
export async function importUsers(
  rows: PerlUser[],
  context: ImportContext,
): Promise<Map<string, Result<User>>> {
  const accounts = new Map<string, Result<User>>();
  const claimed = new Set<string>();
  for (const row of rows) {
    const { name, existing } = await chooseName(row, claimed, context);
    claimed.add(foldCase(name));
    if (name !== row.username) {
      context.warn(
        translate(
          'The name “[_1]” was taken or not valid, so that user is now “[_2]”.',
          row.username,
          name,
        ),
      );
    }
    accounts.set(row.username, existing ?? (await addAccount(row, name, context)));
  }
  return accounts;
}

/**
 * An account of the same name is the same person only if it has the same address, or is an
 * administrator's. Otherwise a stranger who took the name would get the private entries.
 */
async function chooseName(row: PerlUser, claimed: Set<string>, { site }: ImportContext) {
  const cleaned = normalizeText(row.username, 'NFC')
    .replace(/[^\p{L}\p{M}\p{N}._-]|^[.-]/gu, '_')
    .slice(0, 58);
  const base = [row.username, cleaned].find(isUserName) ?? 'user';
  for (let attempt = 1; ; attempt++) {
    const name = attempt === 1 ? base : `${base.slice(0, 58)}-${attempt}`;
    if (claimed.has(foldCase(name))) continue;
    const existing = await site.users.byName(name);
    if (!existing || isSamePerson(existing, row)) return { name, existing };
  }
}

function isSamePerson(user: User, row: PerlUser): boolean {
  // An earlier import gave the account its old time of creation, whatever has changed since.
  const wasImported = user.created === row.created;
  const hasSameAddress = user.verified && foldCase(user.email) === foldCase(row.email.trim());
  return wasImported || hasSameAddress || user.role === 'admin';
}

async function addAccount(
  row: PerlUser,
  name: string,
  { site, dryRun, warn }: ImportContext,
): Promise<Result<User>> {
  const email = isEmail(row.email.trim()) ? row.email.trim() : '';
  const hasPassword = /^[0-9a-f]{32}$/i.test(row.password);
  if (email === '') warn(translate('The user “[_1]” has no valid email address.', name));
  if (!hasPassword)
    warn(translate('The user “[_1]” has no usable password, and must reset it.', name));

  const created = isStorableTime(row.created) ? row.created : 0;
  const fields = { name, email, created, verified: row.verification_code === null };
  if (dryRun)
    return { id: 0, role: 'author', disabled: false, language: null, timeZone: null, ...fields };
  const user = await site.users.add(fields, { md5: hasPassword ? row.password : randomToken() });
  if (failed(user)) warn(`${name}: ${user.message}`);
  else if (row.verification_code) await site.codes.issue('verify', user, row.verification_code);
  return user;
}

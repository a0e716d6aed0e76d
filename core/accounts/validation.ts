import type { Unsaved } from '../callbacks/objects.ts';
import { type Failure, failure } from '../errors/failure.ts';
import { canonicalTag } from '../l10n/locale-files.ts';
import { isTimeZone } from '../l10n/translate.ts';
import { isRole, type User } from './user.ts';

const MAX_NAME_LENGTH = 64;
const MAX_EMAIL_LENGTH = 254;
const PASSWORD_LENGTH = { min: 8, max: 1024 };

export function isUserName(name: string): boolean {
  return /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}._-]*$/u.test(name) && name.length <= MAX_NAME_LENGTH;
}

/** One plain address: nothing that a mail header could read as a second recipient. */
export function isEmail(email: string): boolean {
  const pattern = /^[^\s\p{C}@,;:<>()[\]\\"]+@[\p{L}\p{M}\p{N}_.-]+$/u;
  return email.length <= MAX_EMAIL_LENGTH && pattern.test(email);
}

/** An imported account may have no address, so an address is checked only when it changes. */
export function checkUser(user: Unsaved<User>, keptEmail?: string): Failure | undefined {
  if (!isUserName(user.name)) {
    return failure(
      'A user name has 1 to [_1] letters, digits, dots, hyphens or underscores, and starts with no dot or hyphen.',
      MAX_NAME_LENGTH,
    ).forField('username');
  }
  if (user.email !== keptEmail && !isEmail(user.email)) {
    return failure('“[_1]” is not an email address.', user.email).forField('email');
  }
  if (!isRole(user.role)) return failure('There is no role “[_1]”.', user.role).forField('role');
  if (user.language !== null && !canonicalTag(user.language)) {
    return failure('“[_1]” is not a language tag.', user.language).forField('language');
  }
  if (user.timeZone !== null && !isTimeZone(user.timeZone)) {
    return failure('“[_1]” is not a time zone.', user.timeZone).forField('time_zone');
  }
  return undefined;
}

export function checkPassword(password: string): Failure | undefined {
  const { min, max } = PASSWORD_LENGTH;
  const length = [...password].length;
  if (length >= min && length <= max) return undefined;
  return failure('A password has [numf,_1] to [numf,_2] characters.', min, max).forField(
    'password_1',
  );
}

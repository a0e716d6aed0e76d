import { foldAccents } from 'rubric-cms';

const anyOf = (words: string) => `(${words.trim().split(/\s+/).join('|')})`;

/** Secret wherever they stand, even within a word. */
const STEMS = anyOf(`password passwd passphrase passcode passwort kennwort wachtwoord contrasena
  mot_?de_?passe парол 密码 密碼 パスワード`);

/** Secret as whole words. */
const WORDS = anyOf(`pass pw pwd senha secret token credential cookie session sessid nonce salt
  otp totp jwt`);

/** These make a key, a code or a token secret. A `key` or a `postal_code` is not. */
const PURPOSES = anyOf(`access activation api app auth backup client confirm confirmation csrf
  encryption feed invitation invite login master pin private recovery refresh reset secret security
  session signing unsubscribe verification verify`);

/** These end a name that only tells about a secret, such as `token_count` or `password_set_at`. */
const HARMLESS = new RegExp(`_${anyOf('at count date duration expires expiry length rate type')}$`);

const SECRET_NAMES = [
  new RegExp(STEMS),
  new RegExp(`(^|_)${WORDS}s?(_|$)`),
  new RegExp(`(^|_)${PURPOSES}_?(key|code|token|secret|hash)s?(_|$)`),
  /^((id|key|code|user|pass|pwd?|token)_?)?(hash|digest)$|(^|_)sessionid$/,
];

/** Whether a table or a column of this name holds passwords, tokens, sessions or the like. */
export function looksSecret(name: string): boolean {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, '$1_$2');
  const words = foldAccents(spaced).replace(/[^\p{L}\p{M}]+/gu, '_');
  return !HARMLESS.test(words) && SECRET_NAMES.some((pattern) => pattern.test(words));
}

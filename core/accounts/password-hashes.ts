import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { normalizeText } from '../text/fold.ts';

// A hash is `scheme$cost$salt$key`. With cost 14 these are parameters that OWASP recommends.
const BLOCK_SIZE = 8;
const PARALLELISM = 5;
const KEY_BYTES = 32;

const PLAIN = 'scrypt';
const WRAPPED_MD5 = 'scrypt-md5';

function derive(secret: string, salt: Buffer, cost: number): Promise<Buffer> {
  const N = 2 ** cost;
  const options = {
    N,
    r: BLOCK_SIZE,
    p: PARALLELISM,
    maxmem: 256 * BLOCK_SIZE * (N + PARALLELISM),
  };
  return new Promise((resolve, reject) => {
    scrypt(secret, salt, KEY_BYTES, options, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

async function hashAs(scheme: string, secret: string, cost: number): Promise<string> {
  const salt = randomBytes(16);
  const key = await derive(secret, salt, cost);
  return [scheme, cost, salt.toString('base64'), key.toString('base64')].join('$');
}

export function hashPassword(password: string, cost: number): Promise<string> {
  return hashAs(PLAIN, normalizeText(password, 'NFC'), cost);
}

/** Stores an old system's unsalted MD5 as safely as a password. */
export function wrapMd5(hexDigest: string, cost: number): Promise<string> {
  return hashAs(WRAPPED_MD5, hexDigest.toLowerCase(), cost);
}

export async function matchesHash(password: string, hash: string): Promise<boolean> {
  const [scheme, cost, salt = '', key = ''] = hash.split('$');
  const secret =
    scheme === WRAPPED_MD5
      ? createHash('md5').update(password).digest('hex')
      : normalizeText(password, 'NFC');
  const derived = await derive(secret, Buffer.from(salt, 'base64'), Number(cost));
  return timingSafeEqual(derived, Buffer.from(key, 'base64'));
}

export function isOutdated(hash: string, cost: number): boolean {
  return !hash.startsWith(`${PLAIN}$${cost}$`);
}

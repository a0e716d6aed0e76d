import {
  createCipheriv,
  createDecipheriv,
  createHash,
  createHmac,
  randomBytes,
  timingSafeEqual,
} from 'node:crypto';
import { existsSync, linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { FailureError, failure } from '../errors/failure.ts';

const IV_BYTES = 12;
const TAG_BYTES = 16;

/** 160 random bits, in hex, so that no mail program breaks a link at it. */
export function randomToken(): string {
  return randomBytes(20).toString('hex');
}

/** The form in which a random token is stored. It needs no salt, since it cannot be guessed. */
export function hashToken(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

/** Compares in constant time. */
export function tokensMatch(given: string, expected: string): boolean {
  return timingSafeEqual(Buffer.from(hashToken(given)), Buffer.from(hashToken(expected)));
}

/** The site's secret key, kept outside the database, and the keys derived from it. */
export class Secrets {
  readonly #master: string;

  constructor(file: string) {
    if (!existsSync(file)) createOnce(file, `${randomBytes(32).toString('hex')}\n`);
    this.#master = readFileSync(file, 'utf8').trim();
    if (this.#master.length < 32) {
      throw new FailureError(failure('[_1] is damaged. Restore it, or remove it.', file));
    }
  }

  keyFor(purpose: string): Buffer {
    return createHmac('sha256', this.#master).update(purpose).digest();
  }

  /** Encrypts what must be stored for a while but not be readable in the database. */
  seal(text: string): string {
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.keyFor('seal'), iv);
    const encrypted = Buffer.concat([cipher.update(text, 'utf8'), cipher.final()]);
    return Buffer.concat([iv, cipher.getAuthTag(), encrypted]).toString('base64');
  }

  unseal(sealed: string): string {
    const bytes = Buffer.from(sealed, 'base64');
    const iv = bytes.subarray(0, IV_BYTES);
    const decipher = createDecipheriv('aes-256-gcm', this.keyFor('seal'), iv);
    decipher.setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
    const encrypted = bytes.subarray(IV_BYTES + TAG_BYTES);
    return Buffer.concat([decipher.update(encrypted), decipher.final()]).toString('utf8');
  }
}

/** Of two processes that start at once, both end up reading the same, whole file. */
function createOnce(file: string, content: string): void {
  const draft = `${file}.${randomToken()}`;
  writeFileSync(draft, content, { mode: 0o600, flush: true });
  try {
    linkSync(draft, file);
  } catch (error) {
    if (!existsSync(file)) throw error;
  } finally {
    rmSync(draft);
  }
}

import { hash } from 'node:crypto';
import { domainToASCII } from 'node:url';

const DEFAULT_PORTS = new Map([
  ['http', '80'],
  ['https', '443'],
  ['ftp', '21'],
]);

const WITH_AUTHORITY = /^([a-z][a-z0-9+.-]*):\/\/([^/?#]*)(.*)$/is;
const AUTHORITY = /^(.*@)?(\[[^\]@]*\]|[^:@]*)(?::(\d*))?$/s;
const NEEDS_ESCAPING = /[^A-Za-z0-9\-_.!~*'();/?:@&=+$,%#]+/g;

/**
 * The form in which a link is stored and compared. It follows Perl's URI module and not `new URL()`,
 * so that link hashes stay those of the Perl Rubric.
 */
export function canonicalUri(input: string): string {
  const uri = input.trim().toWellFormed();
  const [, rawScheme, authority = '', rest = ''] = WITH_AUTHORITY.exec(uri) ?? [];
  if (!rawScheme)
    return normaliseEscapes(uri).replace(/^[a-z][a-z0-9+.-]*:/i, (s) => s.toLowerCase());

  const scheme = rawScheme.toLowerCase();
  const needsSlash = scheme.startsWith('http') && (rest === '' || rest.startsWith('#'));
  return `${scheme}://${canonicalAuthority(authority, scheme)}${needsSlash ? '/' : ''}${normaliseEscapes(rest)}`;
}

export function uriHash(uri: string): string {
  return hash('md5', uri);
}

/** Empty where the link has no host. */
export function hostOf(uri: string): string {
  return AUTHORITY.exec(WITH_AUTHORITY.exec(uri)?.[2] ?? '')?.[2] ?? '';
}

function canonicalAuthority(authority: string, scheme: string): string {
  const [, user = '', host, port] = AUTHORITY.exec(authority) ?? [];
  if (host === undefined) return normaliseEscapes(authority);
  const keepsPort = port && port !== DEFAULT_PORTS.get(scheme);
  return normaliseEscapes(user) + canonicalHost(host) + (keepsPort ? `:${port}` : '');
}

function canonicalHost(host: string): string {
  if (/^\[[0-9a-f:.]+\]$/i.test(host)) return host.toLowerCase();
  const ascii = /[^ -~]/.test(host) ? domainToASCII(host) || host : host;
  return normaliseEscapes(ascii.toLowerCase());
}

function normaliseEscapes(text: string): string {
  return text.replace(NEEDS_ESCAPING, encodeURIComponent).replace(/%[0-9a-f]{2}/gi, (code) => {
    const character = String.fromCharCode(Number.parseInt(code.slice(1), 16));
    return /[A-Za-z0-9\-._~]/.test(character) ? character : code.toUpperCase();
  });
}

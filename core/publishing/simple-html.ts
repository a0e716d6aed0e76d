// Most of what a text filter writes is a few kinds of tag, well nested, which the sanitizer spends
// as long on as the filter did. This recognises such HTML and nothing else. A test holds it to
// giving exactly what the sanitizer gives.

const CONTAINERS = ['', 'blockquote', 'li'];
const BLOCK = /^(p|h[1-6]|ul|ol|blockquote|pre|hr)$/;
const MAX_DEPTH = 20;

const TAG = 'p|h[1-6]|ul|ol|li|blockquote|pre|code|em|strong|s';
const ADDRESS = String.raw`https?://[a-z0-9][\w.-]*(?:/[\w./%~#?=+,-]*)?`;
const TOKEN = new RegExp(
  `<(${TAG}|hr|br)>|<a href="${ADDRESS}">|</(${TAG}|a)>|&(?:amp|lt|gt|quot);|([<>&])`,
  'g',
);

/** The sanitized form of HTML that is plainly harmless, and undefined for any other. */
export function sanitizeIfSimple(html: string): string | undefined {
  const open: string[] = [];
  let isSimple = true;
  const sanitized = html.replace(
    TOKEN,
    (token: string, opened?: string, closed?: string, stray?: string) => {
      if (stray || (closed && closed !== open.pop())) isSimple = false;
      if (stray || closed) return token;
      if (token.startsWith('&')) return token === '&quot;' ? '"' : token;

      const name = opened ?? 'a';
      if (!mayOpen(name, open)) isSimple = false;
      if (name === 'hr' || name === 'br') return `<${name} />`;
      open.push(name);
      return name === 'a' ? `${token.slice(0, -1)} rel="noreferrer">` : token;
    },
  );
  return isSimple && open.length === 0 ? sanitized : undefined;
}

/** False where a parser would close another element first. */
function mayOpen(name: string, open: string[]): boolean {
  const parent = open.at(-1) ?? '';
  if (open.length >= MAX_DEPTH) return false;
  if (name === 'li') return parent === 'ul' || parent === 'ol';
  if (name === 'a') return !open.includes('a');
  return !BLOCK.test(name) || CONTAINERS.includes(parent);
}

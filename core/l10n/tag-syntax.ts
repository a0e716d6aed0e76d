// The grammar of `<MT_TRANS …>` and its kin, shared by the template compiler and `rubric l10n`.

const ATTRIBUTE = String.raw`([\w-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')`;
const ATTRIBUTES = String.raw`(?:\s+[\w-]+\s*=\s*(?:"[^"]*"|'[^']*'))*`;

/** Matches one such tag, with its attributes as the first group. */
export function tagPattern(name: string): RegExp {
  return new RegExp(String.raw`<${name}(${ATTRIBUTES})\s*/?>`, 'g');
}

export function parseAttributes(text: string): Map<string, string> {
  const matches = [...text.matchAll(new RegExp(ATTRIBUTE, 'g'))];
  return new Map(matches.map(([, name = '', double, single]) => [name, double ?? single ?? '']));
}

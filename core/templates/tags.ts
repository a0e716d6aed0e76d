import { decodeHTMLAttribute } from 'entities/decode';
import { parseAttributes, tagPattern } from '../l10n/tag-syntax.ts';
import { stripMarkers } from './markers.ts';

/**
 * Turns the MT tags into Handlebars helper calls. Because this happens in the source, nothing that
 * a template prints can act as a tag.
 */
export function resolveTags(source: string): string {
  const resolved = stripMarkers(source)
    .replace(tagPattern('MT_ACTION'), (_tag, text) => actionCall(parseAttributes(text)))
    .replace(tagPattern('MT_TRANS'), (_tag, text) => translationCall(parseAttributes(text)));

  const leftOver = /<MT_(?:TRANS|ACTION|INCLUDE|LAYOUT)\b[^\n]{0,60}/.exec(resolved);
  if (leftOver) throw new SyntaxError(`This tag is malformed or out of place: ${leftOver[0]}`);
  return resolved;
}

function translationCall(attributes: Map<string, string>): string {
  const phrase = attributes.get('phrase');
  if (phrase === undefined) throw new SyntaxError('<MT_TRANS> needs a phrase.');
  const params = attributes.get('params')?.split('%%') ?? [];
  const args = [literal(phrase), ...params.map((param) => expression(param.trim()))];
  if (attributes.has('escape')) args.push(`escape=${literal(attributes.get('escape') ?? '')}`);
  return `{{mt_trans ${args.join(' ')}}}`;
}

function actionCall(attributes: Map<string, string>): string {
  const mode = attributes.get('mode');
  if (mode === undefined) throw new SyntaxError('<MT_ACTION> needs a mode.');
  const pairs = [...attributes]
    .filter(([name]) => name !== 'mode')
    .map(([name, value]) => `${literal(name)} ${expression(value)}`);
  return `{{mt_action ${[expression(mode), ...pairs].join(' ')}}}`;
}

/** An attribute's value, which may mix text with `{{…}}`, as one Handlebars expression. */
function expression(value: string): string {
  const pieces = value.split(/\{\{\{?([^{}]+)\}?\}\}/).flatMap((piece, index) => {
    if (index % 2 === 0) return piece === '' ? [] : [literal(piece)];
    const inner = piece.trim();
    return [/\s/.test(inner) ? `(${inner})` : inner];
  });
  return pieces.length === 1 ? pieces.join('') : `(concat ${pieces.join(' ')})`;
}

function literal(attributeText: string): string {
  const text = decodeHTMLAttribute(attributeText);
  // A Handlebars string has no way to end in a backslash.
  if (text.endsWith('\\')) return `(mt_decode "${encodeURIComponent(text)}")`;
  return `"${text.replaceAll('"', '\\"')}"`;
}

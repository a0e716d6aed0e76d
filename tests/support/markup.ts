import { decodeHTML } from 'entities';
import { SaxesParser } from 'saxes';

/** The words of a page, as a reader sees them. */
export function textOf(html) {
  return decodeHTML(html.replace(/<[^>]+>/g, ' '))
    .replace(/\s+/g, ' ')
    .trim();
}

/** The message at the top of a refused form. */
export function alertOf({ text }) {
  return textOf(/role="alert">(.*?)<\/p>/s.exec(text)?.[1] ?? '');
}

/** What a form shows in an input or a text area. */
export function fieldOf({ text }, name) {
  const input = new RegExp(`<input[^>]* name="${name}"[^>]* value="([^"]*)"`).exec(text);
  const area = new RegExp(`<textarea name="${name}"[^>]*>\\n(.*?)</textarea>`, 's').exec(text);
  const raw = input?.[1] ?? area?.[1];
  return raw === undefined ? undefined : decodeHTML(raw);
}

export function linksOf({ text }, pattern = /<a [^>]*>/g) {
  return (text.match(pattern) ?? []).map((tag) => decodeHTML(/href="([^"]*)"/.exec(tag)[1]));
}

/** Throws unless the XML is well formed. Gives every element, in document order. */
export function parseXml(xml) {
  const elements = [];
  const open = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    const element = { name, attributes, text: '' };
    elements.push(element);
    open.push(element);
  });
  parser.on('text', (text) => {
    if (open.length > 0) open.at(-1).text += text;
  });
  parser.on('closetag', () => open.pop());
  parser.write(xml).close();
  return elements;
}

export function textsIn(xml, name) {
  return parseXml(xml)
    .filter((element) => element.name === name)
    .map((element) => element.text);
}

import { escapeXml } from './escape.ts';

type Attributes = Record<string, string | number | null | undefined>;
type Content = string | number | XmlElement | null | undefined | false;

/** An element, serialised. Strings given to `xml` are always text, so nothing needs escaping. */
export class XmlElement {
  readonly markup: string;

  constructor(name: string, attributes: Attributes, content: Content[]) {
    const opening = [name, ...Object.entries(attributes).flatMap(serialiseAttribute)].join(' ');
    const inner = content.map(serialiseContent).join('');
    this.markup = inner === '' ? `<${opening}/>` : `<${opening}>${inner}</${name}>`;
  }

  toDocument(): string {
    return `<?xml version="1.0" encoding="UTF-8"?>\n${this.markup}\n`;
  }
}

/** Attributes and content that are null, undefined or false are left out. */
export function xml(name: string, attributes: Attributes = {}, ...content: Content[]): XmlElement {
  return new XmlElement(name, attributes, content);
}

function serialiseAttribute([name, value]: [string, Attributes[string]]): string[] {
  if (value === null || value === undefined) return [];
  // A parser turns literal line breaks and tabs in an attribute into spaces.
  const text = escapeXml(String(value)).replace(
    /[\t\n\r]/g,
    (space) => `&#${space.charCodeAt(0)};`,
  );
  return [`${name}="${text}"`];
}

function serialiseContent(content: Content): string {
  if (content instanceof XmlElement) return content.markup;
  if (content === null || content === undefined || content === false) return '';
  return escapeXml(String(content));
}

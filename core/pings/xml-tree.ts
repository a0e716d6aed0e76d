import { failure, messageOf, type Result } from '../errors/failure.ts';
import { lazyPackage } from '../loading/lazy-package.ts';

const saxes = lazyPackage<typeof import('saxes')>('saxes', import.meta);

export interface XmlNode {
  name: string;
  text: string;
  children: XmlNode[];
}

const MAX_DEPTH = 64;

/** Reads a small document. One with a DOCTYPE is refused, so no entity is ever defined or expanded. */
export function readXml(document: Buffer): Result<XmlNode> {
  const top: XmlNode = { name: '', text: '', children: [] };
  const open = [top];
  const current = () => open.at(-1) as XmlNode;
  const addText = (text: string) => {
    current().text += text;
  };
  const { SaxesParser } = saxes();
  const parser = new SaxesParser();
  parser.on('doctype', () => parser.fail('a DOCTYPE is not allowed.'));
  parser.on('opentag', ({ name }) => {
    if (open.length > MAX_DEPTH) parser.fail('the elements are nested too deeply.');
    const node = { name, text: '', children: [] };
    current().children.push(node);
    open.push(node);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  try {
    parser.write(decode(document).trimStart()).close();
    return top.children[0] as XmlNode;
  } catch (error) {
    return failure('The XML cannot be read: [_1]', messageOf(error));
  }
}

export function childOf(node: XmlNode, name: string): XmlNode | undefined {
  return node.children.find((child) => child.name === name);
}

function decode(document: Buffer): string {
  const declared = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(document.toString('latin1', 0, 200));
  return new TextDecoder(declared?.[1] ?? 'utf-8', { fatal: true }).decode(document);
}

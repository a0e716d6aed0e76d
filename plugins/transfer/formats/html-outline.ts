import { translate } from 'rubric-cms';
import { type Element, elementsOf, type Section } from '../reading/html-scanner.ts';
import { IMPORT_LIMITS, nestedTooDeeply, recordTooLong } from '../reading/limits.ts';

/** A link of a bookmark file, with what stands around it. */
export interface OutlinedLink {
  link: Element;
  /** The headings of the folders that it is in, outermost first. */
  folders: Element[];
  /** For an item of a plain list, the heading above that. */
  list?: Element;
  /** Still with its entities. */
  description?: string;
}

/** Follows the nesting of a bookmark file, a section at a time. */
class Outline {
  /** One for each open `<DL>`, which need not have a heading. */
  readonly #openLists: (Element | undefined)[] = [];
  #folderHeading?: Element;
  #pageHeading?: Element;
  /** The latest link, held back because its description may follow. */
  #current?: OutlinedLink;
  #isInDescription = false;
  /** The `<dl>` that the latest link's description has opened. */
  #innerLists = 0;

  get isComplete(): boolean {
    return this.#openLists.length === 0;
  }

  /** Gives the links that the section completes. */
  *take(section: Section): Generator<OutlinedLink> {
    const { tag, markup, text, line } = section;
    this.#isInDescription = tag === 'dd' || (this.#isInDescription && this.#continuesText(section));
    if (this.#isInDescription) return this.#describe(tag === 'dd' ? `\n${text}` : markup + text);

    yield* this.finishLink();
    this.#innerLists = 0;
    if (tag === 'dl') this.#openLists.push(this.#folderHeading);
    if (tag === '/dl') this.#openLists.pop();
    // The outermost list is no folder.
    if (this.#openLists.length > IMPORT_LIMITS.depth + 1) throw nestedTooDeeply(line);
    this.#folderHeading = undefined;

    for (const element of elementsOf(section)) {
      yield* this.finishLink();
      if (element.name === 'h1') this.#pageHeading = element;
      else if (element.name === 'h3') this.#folderHeading = element;
      else this.#startLink(element, tag === 'li');
    }
  }

  *finishLink(): Generator<OutlinedLink> {
    if (this.#current) yield this.#current;
    this.#current = undefined;
  }

  /** Whether a tag that follows a description is markup within it. */
  #continuesText({ tag, text }: Section): boolean {
    if (tag === 'li') return true;
    // What follows the description of a folder is the folder's list.
    if (!this.#current) return false;
    if (tag === 'dt') return /^\s*[^\s<]/.test(text) && !/<(a|h3)[\s>]/i.test(text);
    this.#innerLists += tag === 'dl' ? 1 : -1;
    return this.#innerLists >= 0;
  }

  #startLink(link: Element, isListItem: boolean): void {
    const folders = this.#openLists.filter((heading) => heading !== undefined);
    this.#current = { link, folders, list: isListItem ? this.#pageHeading : undefined };
  }

  #describe(html: string): void {
    const current = this.#current;
    if (!current) return;
    current.description = (current.description ?? '') + html;
    if (current.description.length > IMPORT_LIMITS.recordLength) {
      throw recordTooLong(current.link.line);
    }
  }
}

export async function* outlinedLinks(
  sections: AsyncIterable<Section>,
  warn: (message: string) => void,
): AsyncGenerator<OutlinedLink> {
  const outline = new Outline();
  for await (const section of sections) {
    for (const link of outline.take(section)) yield link;
  }
  yield* outline.finishLink();
  if (!outline.isComplete) warn(translate('The file ends within a list, so it may be cut off.'));
}

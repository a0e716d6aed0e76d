import { translate } from 'rubric-cms';
import { columnName, type TableLayout } from '../reading/table-layout.ts';

/** The headings under which each field is found, best first, as `columnName` gives them. */
const HEADINGS = {
  title: ['title', 'name', 'pagetitle', 'titel', 'titre', 'titulo'],
  description: ['description', 'excerpt', 'selection', 'summary', 'extended', 'comment'],
  body: ['body', 'note', 'notes', 'text'],
  highlights: ['highlights'],
  tags: ['tags', 'tag', 'tagnames', 'labels', 'keywords'],
  folder: ['folder', 'folders', 'collection', 'category'],
  created: ['created', 'createdat', 'timeadded', 'dateadded', 'added', 'timestamp', 'date', 'time'],
  modified: ['modified', 'datemodified', 'lastmodified', 'updated', 'updatedat'],
  private: ['private', 'isprivate'],
  shared: ['shared', 'public', 'ispublic'],
  unread: ['unread', 'toread', 'readlater'],
  archived: ['archived', 'isarchived'],
  favorite: ['favorite', 'favourite', 'starred'],
  status: ['status', 'state'],
};

/** Services' own bookkeeping, whose loss is not worth a warning. */
const UNWANTED = ['', 'id', 'cover', 'cursor', 'hash', 'meta'];

const STATUSES = /^(|(un)?read|archived?|private|public|published|draft|scheduled)$/;

export type Field = keyof typeof HEADINGS | 'url';

/** A row's cells by field. A blank cell is left out. */
export type Row = Partial<Record<Field, string>>;

/** Knows which column of a table holds which field. */
export class Columns {
  readonly #headings: string[];
  readonly #indexes = new Map<Field, number>();

  constructor({ headings, urlColumn }: TableLayout) {
    this.#headings = headings;
    this.#indexes.set('url', urlColumn);
    const names = headings.map(columnName);
    for (const [field, known] of Object.entries(HEADINGS)) {
      const name = known.find((each) => names.includes(each));
      if (name) this.#indexes.set(field as Field, names.indexOf(name));
    }
    if (headings.length === 0) this.#indexes.set('title', urlColumn === 0 ? 1 : 0);
  }

  /** The headings of the columns that no field is read from. */
  get unread(): string[] {
    const used = new Set(this.#indexes.values());
    return this.#headings.filter(
      (heading, index) => !used.has(index) && !UNWANTED.includes(columnName(heading)),
    );
  }

  /** A header is repeated where files were joined. */
  isHeader(cells: string[]): boolean {
    const isSame = (heading: string, index: number) =>
      heading === cells[index]?.replace('\ufeff', '');
    return this.#headings.length > 0 && this.#headings.every(isSame);
  }

  read(cells: string[]): Row {
    const pairs = [...this.#indexes].map(([field, index]) => [field, cells[index]]);
    return Object.fromEntries(pairs.filter(([, cell]) => cell));
  }

  /** Signs that a row's cells are not where its writer meant them to be. */
  warningsFor(cells: string[], { title = '', status = '' }: Row): string[] {
    const width = this.#headings.length || this.#indexes.size;
    const warnings: string[] = [];
    if (cells.slice(width).some((cell) => cell.trim())) {
      warnings.push(translate('It has cells under no heading, which were left out.'));
    }
    if (title.includes('\n') && title.includes('://')) {
      warnings.push(translate('Its title holds other rows. Look for a stray quotation mark.'));
    }
    if (!STATUSES.test(columnName(status))) {
      warnings.push(translate('There is no status “[_1]”.', status.slice(0, 60)));
    }
    return warnings;
  }
}

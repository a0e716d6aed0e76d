import { translate } from 'rubric-cms';
import { columnName, looksLikeUrl, type TableLayout } from '../reading/table-layout.ts';
import { isUnclearFlag } from '../vocabulary/flags.ts';

/** The headings under which each field is found, best first, as `columnName` gives them. */
const HEADINGS = {
  title: ['title', 'name', 'pagetitle', 'titel', 'titre', 'titulo'],
  description: ['description', 'excerpt', 'selection', 'summary', 'extended', 'comment'],
  body: ['body', 'note', 'notes', 'text'],
  highlights: ['highlights'],
  tags: ['tags', 'tag', 'tagnames', 'documenttags', 'labels', 'keywords'],
  folder: ['folder', 'folders', 'collection', 'category'],
  created: [
    ...['created', 'createdat', 'datecreated', 'createddate', 'timeadded', 'dateadded', 'added'],
    ...['addedat', 'addedon', 'saved', 'savedat', 'saveddate', 'timestamp', 'date', 'time'],
  ],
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

const FLAGS = ['private', 'shared', 'unread', 'archived', 'favorite'] as const;
const STATUSES = /^(|(un)?read|archived?|private|public|published|draft|scheduled)$/;

export type Field = keyof typeof HEADINGS | 'url';

/** A row's cells by field. A blank cell is left out. */
export type Row = Partial<Record<Field, string>>;

/** Knows which column of a table holds which field. */
export class Columns {
  readonly #layout: TableLayout;
  readonly #headings: string[];
  readonly #indexes = new Map<Field, number>();

  constructor(layout: TableLayout) {
    const { headings, urlColumn } = layout;
    this.#layout = layout;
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
  warningsFor(cells: string[], row: Row): string[] {
    const { title = '', status = '' } = row;
    const width = this.#headings.length || this.#indexes.size;
    const warnings: string[] = [];
    if (cells.slice(width).some((cell) => cell.trim())) {
      warnings.push(translate('It has cells under no heading, which were left out.'));
    }
    if (title.includes('\n') && title.includes('://')) {
      warnings.push(translate('Its title holds other rows. Look for a stray quotation mark.'));
    } else if (cells.some((cell) => this.#holdsRow(cell))) {
      warnings.push(translate('A cell seems to hold other rows. Look for a stray quotation mark.'));
    }
    for (const flag of FLAGS.filter((each) => isUnclearFlag(row[each]))) {
      const heading = this.#headings[this.#indexes.get(flag) as number] as string;
      const cell = (row[flag] as string).slice(0, 60);
      warnings.push(translate('“[_1]” under “[_2]” is neither a yes nor a no.', cell, heading));
    }
    if (!STATUSES.test(columnName(status))) {
      warnings.push(translate('There is no status “[_1]”.', status.slice(0, 60)));
    }
    return warnings;
  }

  #holdsRow(cell: string): boolean {
    const { delimiter, urlColumn } = this.#layout;
    if (!cell.includes('\n')) return false;
    const rows = cell.split('\n').map((line) => line.split(delimiter));
    return rows.slice(1).some((cells) => cells.length > 1 && looksLikeUrl(cells[urlColumn] ?? ''));
  }
}

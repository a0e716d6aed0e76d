import { now, translate } from 'rubric-cms';
import type { EntryStatus } from 'rubric-cms/plugins/rubric';
import { IMPORT_LIMITS, type ImportRecord, recordTooLong } from 'rubric-cms/plugins/transfer';
import { joinExtended, markupFromMovableType } from '../posts/markup.ts';
import type { PortableComment } from './comment-store.ts';
import { type Destination, htmlToText } from './imported-posts.ts';
import { parseDate, parseTagList } from './movable-type-fields.ts';

const ENTRY_END = /^-{8}[ \t]*$/;
const SECTION_END = /^-{5}[ \t]*$/;
const FIELD = /^([A-Z][A-Z0-9_ ]*):(.*)$/;
const FEEDBACK_FIELD = /^(AUTHOR|EMAIL|IP|URL|DATE|TITLE|BLOG NAME):(.*)$/;
const LABEL = /^([A-Z][A-Z0-9_ ]*):\s*$/;

const STATUSES = new Map<string, EntryStatus>([
  ['publish', 'published'],
  ['draft', 'draft'],
  ['review', 'draft'],
  ['future', 'scheduled'],
]);

interface RawEntry {
  line: number;
  length: number;
  /** The lines of each. The first holds the entry's fields. */
  sections: string[][];
  /** Whether the file ends before its closing line. */
  isUnclosed?: boolean;
}

async function* linesOf(pieces: AsyncIterable<string>): AsyncGenerator<string[]> {
  let rest = '';
  for await (const piece of pieces) {
    // Only the piece is split, so that a long line is not searched again for each one.
    const [continuation, ...others] = piece.split('\n');
    const lines = [rest + continuation, ...others];
    rest = lines.pop() ?? '';
    yield lines;
  }
  yield [rest];
}

export async function* splitRecords(pieces: AsyncIterable<string>): AsyncGenerator<RawEntry> {
  let entry: RawEntry | undefined;
  let number = 0;
  for await (const lines of linesOf(pieces)) {
    for (const line of lines) {
      number += 1;
      if (ENTRY_END.test(line)) {
        if (entry) yield entry;
        entry = undefined;
      } else if (entry || line.trim() !== '') {
        entry ??= { line: number, length: 0, sections: [[]] };
        entry.length += line.length + 1;
        if (entry.length > IMPORT_LIMITS.recordLength) throw recordTooLong(entry.line);
        if (SECTION_END.test(line)) entry.sections.push([]);
        else entry.sections.at(-1)?.push(line);
      }
    }
  }
  if (entry) yield { ...entry, isUnclosed: true };
}

/** The format cannot escape a line of five hyphens, so one that no label follows is part of the text. */
function labelled(sections: string[][]): { label: string; lines: string[] }[] {
  const found: { label: string; lines: string[] }[] = [];
  for (const section of sections) {
    const start = section.findIndex((line) => line.trim() !== '');
    const first = section[start] ?? '';
    const label = LABEL.exec(first)?.[1];
    const last = found.at(-1);
    if (label) found.push({ label, lines: section.slice(start + 1) });
    else if (last && start >= 0) for (const line of ['-----', ...section]) last.lines.push(line);
  }
  return found;
}

function fieldsIn(lines: string[], pattern: RegExp): (key: string) => string[] {
  const matches = lines.map((line) => pattern.exec(line)).filter((match) => match !== null);
  return (key) =>
    matches.filter((match) => match[1] === key).map((match) => match[2]?.trim() ?? '');
}

/** A TrackBack that the entry received becomes a comment, by the blog that sent it. */
function toComment(lines: string[], timeOf: (text: string) => number): PortableComment {
  const end = [...lines, ''].findIndex((line) => !FEEDBACK_FIELD.test(line));
  const values = fieldsIn(lines.slice(0, end), FEEDBACK_FIELD);
  const field = (key: string) => values(key)[0] ?? '';
  return {
    author: field('AUTHOR') || field('BLOG NAME'),
    email: field('EMAIL'),
    url: /href="([^"]*)"/.exec(field('URL'))?.[1] ?? field('URL'),
    ip: field('IP'),
    text: htmlToText([field('TITLE'), ...lines.slice(end)].join('\n')),
    created: timeOf(field('DATE')),
    status: 'approved',
  };
}

function toRecord(
  { line, sections: [header = [], ...rest], isUnclosed }: RawEntry,
  destination: Destination,
): ImportRecord {
  const place = translate('line [_1]', String(line));
  const bodyStart = [...header, 'START BODY:'].findIndex((each) => each.startsWith('START BODY:'));
  const values = fieldsIn(header.slice(0, bodyStart), FIELD);
  const field = (key: string) => values(key).at(-1) ?? '';
  const sections = labelled(rest);
  const textOf = (label: string) =>
    sections
      .find((each) => each.label === label)
      ?.lines.join('\n')
      .trim() ?? '';
  const skipping = (skip: string) => ({ place, entry: { title: field('TITLE') }, skip });

  const body = joinExtended(
    textOf('BODY') ||
      header
        .slice(bodyStart + 1)
        .join('\n')
        .trim(),
    textOf('EXTENDED BODY'),
  );
  const timeOf = (text: string) => parseDate(text, destination.timeZone, destination.isDayFirst);
  const created = timeOf(field('DATE'));
  const status = STATUSES.get(field('STATUS').toLowerCase() || 'publish');
  if (field('NO ENTRY') === '1')
    return skipping(translate('It holds only feedback for another entry.'));
  if (!field('TITLE') && !body) return skipping(translate('It has neither a title nor a text.'));
  if (!status) return skipping(translate('There is no status “[_1]”.', field('STATUS')));
  if (field('DATE') && created === undefined) {
    return skipping(
      translate('“[_1]” is not a date such as 01/31/2007 03:04:05 PM.', field('DATE')),
    );
  }

  const warnings = isUnclosed
    ? [translate('The file ends without closing it, so it may be incomplete.')]
    : [];
  const timeOfComment = (text: string) => {
    const time = timeOf(text);
    if (text && time === undefined) {
      warnings.push(
        translate('A comment’s date “[_1]” cannot be read, so it has the post’s.', text),
      );
    }
    return time ?? created ?? now();
  };
  const feedback = sections.filter(({ label }) => label === 'COMMENT' || label === 'PING');
  const tags = [
    ...values('PRIMARY CATEGORY'),
    ...values('CATEGORY'),
    ...parseTagList(field('TAGS')),
  ];
  return destination.toRecord({
    place,
    title: field('TITLE'),
    uri: field('LINK') || undefined,
    description: htmlToText(textOf('EXCERPT')),
    body,
    markup: markupFromMovableType(field('CONVERT BREAKS')),
    tags: [...tags, ...parseTagList(textOf('KEYWORDS').replaceAll('\n', ','))],
    // Exports mark a private entry as a draft too, for the sake of tools that know no such tag.
    status: field('PRIVATE') === '1' ? 'published' : status,
    isPrivate: field('PRIVATE') === '1',
    created,
    slug: field('BASENAME'),
    isPage: field('CLASS').toLowerCase() === 'page',
    allowComments: values('ALLOW COMMENTS').length === 0 || field('ALLOW COMMENTS') === '1',
    comments: feedback.map(({ lines }) => toComment(lines, timeOfComment)),
    warnings,
  });
}

export async function* readRecords(
  text: AsyncIterable<string>,
  destination: Destination,
): AsyncGenerator<ImportRecord> {
  for await (const entry of splitRecords(text)) yield toRecord(entry, destination);
}

// Formats that programs read. Their labels and element names are an interface, and stay English.

import { isoTime, xml } from 'rubric-cms';
import { entryToJson } from '../entries/json.ts';
import type { Entry } from '../storage/entry.ts';
import type { ListingFormat } from './listing-format.ts';

export const json: ListingFormat = {
  contentType: 'application/json',
  write: ({ count, page, pages, perPage, entries, invalid }) =>
    JSON.stringify({
      count,
      page,
      pages,
      per_page: perPage,
      invalid,
      entries: entries.map(entryToJson),
    }),
};

function asText(entry: Entry): string {
  const fields = {
    link: entry.uri,
    desc: entry.description,
    body: entry.body,
    time: isoTime(entry.created).replace('Z', ''),
    user: entry.userName,
    tags: entry.tags.map((tag) => tag.name).join(' '),
  };
  const lines = Object.entries(fields)
    .filter(([label, value]) => value || label === 'tags')
    // Later lines of a value are indented further, so that no text can pass for a title or a label.
    .map(([label, value]) => `  ${label}: ${value?.replace(/\r\n|[\r\n]/g, '\n        ')}`);
  return `${[entry.title, ...lines].join('\n').replace(/(?![\n\t])\p{Cc}/gu, '')}\n`;
}

export const txt: ListingFormat = {
  contentType: 'text/plain',
  write: ({ entries }) => entries.map(asText).join('\n'),
};

function asElement({ id, uri, title, userName, description, created, modified, tags }: Entry) {
  return xml(
    'entry',
    {
      id,
      uri,
      title,
      user: userName,
      description,
      created: isoTime(created),
      modified: isoTime(modified),
    },
    ...tags.map(({ name, value }) => xml('tag', { value }, name)),
    description,
  );
}

export const api: ListingFormat = {
  contentType: 'text/xml',
  write: ({ count, entries }) =>
    xml('rubric', {}, xml('entries', { count }, ...entries.map(asElement))).toDocument(),
};

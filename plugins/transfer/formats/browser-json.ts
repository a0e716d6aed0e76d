// The bookmark trees that Chrome and Firefox keep as JSON.

import { phrase, translate } from 'rubric-cms';
import { ENTRY_LIMITS } from 'rubric-cms/plugins/rubric';
import { type Bookmark, bookmarkFormat } from '../importing/bookmark-format.ts';
import {
  fieldsOf,
  itemsOfLists,
  type JsonPath,
  type ListItem,
  textOf,
} from '../reading/json-lists.ts';
import type { ImportSource } from '../reading/source.ts';
import { splitPhrases } from '../vocabulary/tag-words.ts';

type Node = ListItem['fields'];

interface Browser {
  /** Empty for one of the browser's own containers. Undefined for what is no folder. */
  folderName(node: Node): string | undefined;
  /** Undefined for a separator. */
  read(node: Node): Omit<Bookmark, 'place'> | undefined;
}

const chrome: Browser = {
  folderName: (node) => (node.type === 'folder' ? (textOf(node.name) ?? '') : undefined),
  read: (node) => ({
    url: textOf(node.url),
    title: textOf(node.name),
    created: textOf(node.date_added),
  }),
};

const firefox: Browser = {
  folderName(node) {
    if (node.type !== 'text/x-moz-place-container') return undefined;
    return node.root ? '' : (textOf(node.title) ?? '');
  },
  read(node) {
    if (node.type === 'text/x-moz-place-separator') return undefined;
    const annotations = [node.annos].flat().map(fieldsOf);
    const description = annotations.find(({ name }) => name === 'bookmarkProperties/description');
    return {
      url: textOf(node.uri),
      title: textOf(node.title),
      description: textOf(description?.value),
      tags: splitPhrases(textOf(node.tags)),
      created: textOf(node.dateAdded),
      modified: textOf(node.lastModified),
    };
  },
};

const isListOfChildren = (path: JsonPath) => path.at(-1) === 'children';

/** By the folders' paths. It takes a reading of its own, as Chrome names a folder after its children. */
async function readFolderNames(browser: Browser, source: ImportSource) {
  const names = new Map<string, string>();
  for await (const { fields, path, index } of itemsOfLists(source.text(), isListOfChildren)) {
    const name = browser.folderName(fields);
    // One character over the limit is enough for the tag to be refused.
    if (name) names.set([...path, index].join(), name.slice(0, ENTRY_LIMITS.tag + 1));
  }
  return names;
}

async function* scanTree(browser: Browser, source: ImportSource, warn: (message: string) => void) {
  const names = await readFolderNames(browser, source);
  let list = { key: '', folders: [] as string[] };
  let count = 0;
  for await (const { fields, path } of itemsOfLists(source.text(warn), isListOfChildren)) {
    const bookmark = browser.folderName(fields) === undefined && browser.read(fields);
    if (!bookmark) continue;
    if (list.key !== path.join()) {
      const folders = path.flatMap((_step, end) => names.get(path.slice(0, end).join()) ?? []);
      list = { key: path.join(), folders };
    }
    count += 1;
    yield { ...bookmark, folders: list.folders, place: translate('record [_1]', count) };
  }
}

export const chromeJson = bookmarkFormat({
  label: phrase('Chrome JSON'),
  detect: ({ headText }) => /^\s*\{/.test(headText) && /"roots"\s*:\s*\{/.test(headText),
  scan: (source, warn) => scanTree(chrome, source, warn),
});

export const firefoxJson = bookmarkFormat({
  label: phrase('Firefox JSON'),
  detect: ({ headText }) => /^\s*\{/.test(headText) && /"text\\?\/x-moz-place/.test(headText),
  scan: (source, warn) => scanTree(firefox, source, warn),
});

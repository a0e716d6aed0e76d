import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Writes public bookmarks as a browser exports them, for `rubric import`, and gives the path. */
export function writeBookmarkFile(dir, entries) {
  const items = Array.from(entries, ({ uri, title, description, tags, created }) => {
    const names = tags.map(({ name }) => name).filter((name) => !name.startsWith('@'));
    const attributes = `HREF="${uri}" ADD_DATE="${created}" PRIVATE="0" TAGS="${names}"`;
    return `<DT><A ${attributes}>${title}</A>\n<DD>${description}\n`;
  });
  const file = join(dir, 'bookmarks.html');
  writeFileSync(file, `<!DOCTYPE NETSCAPE-Bookmark-file-1>\n<DL><p>\n${items.join('')}</DL><p>\n`);
  return file;
}

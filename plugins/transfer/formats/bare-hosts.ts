import { translate } from 'rubric-cms';
import type { Bookmark } from '../importing/bookmark-format.ts';

const BARE_HOST = /^[\p{L}\p{N}_-]+(\.[\p{L}\p{N}_-]+)*\.\p{L}{2,}(:\d+)?([/?#]\S*)?$/u;

export function isBareHost(text: string): boolean {
  return text.length < 10_000 && BARE_HOST.test(text);
}

/** In a file that was typed, people leave the scheme out of what is plainly a host name. */
export function withScheme(bookmark: Bookmark): Bookmark {
  const url = bookmark.url?.trim() ?? '';
  if (!isBareHost(url)) return bookmark;
  const warning = translate('Its link had no scheme, so https:// was put before it.');
  return { ...bookmark, url: `https://${url}`, warnings: [...(bookmark.warnings ?? []), warning] };
}

import type { Rubric } from 'rubric-cms';

/** What a page says of itself. Each part is empty where that is not known. */
export async function describePage(_site: Rubric, _url: string) {
  return { title: '', description: '' };
}

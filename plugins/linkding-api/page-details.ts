import { failed, type Rubric } from 'rubric-cms';
import { fetchPageDetails, type PageDetails } from 'rubric-cms/plugins/rubric';

/** What a page says of itself. One that cannot be fetched says nothing, and is saved all the same. */
export async function describePage(site: Rubric, url: string): Promise<PageDetails> {
  const details = await fetchPageDetails(site, url);
  return failed(details) ? { title: '', description: '' } : details;
}

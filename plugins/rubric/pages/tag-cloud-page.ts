import { type App, currentLanguage, type RunMode, translate } from 'rubric-cms';
import { EntrySearch } from '../queries/entry-search.ts';
import { Statistics, type TagCount } from '../queries/statistics.ts';
import { tagUrl } from './entry-view.ts';
import { requestedFormat, unknownFormat } from './format-choice.ts';

declare module 'rubric-cms' {
  interface Templates {
    /** `size` runs from 1 to 5. */
    tag_cloud: { tags: (TagCount & { url: string; size: number })[] };
  }
}

const CLOUD_SIZE = 500;
const LARGEST = 5;

async function showCloud(app: App) {
  const { site, user: viewer } = app;
  const format = requestedFormat(app);
  if (format !== 'html' && format !== 'json') return unknownFormat(format, ['html', 'json']);

  const userName = app.param('user') || undefined;
  const [term] = await site
    .instanceOf(EntrySearch)
    .understand(new Map(userName ? [['user', userName]] : []), viewer);
  const top = await site
    .instanceOf(Statistics)
    .topTags(viewer, { userId: term?.clause?.userId, limit: CLOUD_SIZE });
  const scale = Math.log(Math.max(top[0]?.count ?? 0, LARGEST));
  const { compare } = new Intl.Collator(currentLanguage.get().tag);
  const tags = top.toSorted((a, b) => compare(a.name, b.name));
  if (format === 'json') return app.json({ tags });

  return app.buildPage('tag_cloud', {
    page_title: userName ? translate('Tags of [_1]', userName) : translate('Tags'),
    tags: tags.map(({ name, count }) => ({
      name,
      count,
      url: tagUrl(app, { name, value: null }, userName),
      size: 1 + Math.round(((LARGEST - 1) * Math.log(count)) / scale),
    })),
    is_cut: top.length === CLOUD_SIZE,
  });
}

export const tagCloudMode: RunMode = {
  name: 'tag_cloud',
  paths: ['/tag_cloud'],
  access: 'visitor',
  cacheable: true,
  methods: { GET: showCloud },
};

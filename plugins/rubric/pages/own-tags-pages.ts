import { type App, currentUriWith, failed, type RunMode, translate } from 'rubric-cms';
import { TagUpkeep } from '../entries/tag-upkeep.ts';
import { Statistics, type TagCount } from '../queries/statistics.ts';
import { formatTag } from '../tags/tag-string.ts';
import { tagUrl } from './entry-view.ts';
import { requestedFormat, unknownFormat } from './format-choice.ts';

declare module 'rubric-cms' {
  interface Templates {
    own_tags: { tags: (TagCount & { url: string })[] };
    edit_tags: { names: string[] };
  }
}

const PER_PAGE = 100;

/** As JSON, this is what completion reads. `typed` is the name with any quotation marks it needs. */
async function listTags(app: App) {
  const { site, loggedInUser: user } = app;
  const format = requestedFormat(app);
  if (format !== 'html' && format !== 'json') return unknownFormat(format, ['html', 'json']);

  const page = app.numberParam('page') ?? 1;
  const containing = app.param('containing')?.trim() ?? '';
  const found = await site
    .instanceOf(Statistics)
    .ownTags(user, { containing, limit: PER_PAGE + 1, offset: (page - 1) * PER_PAGE });
  const more = found.length > PER_PAGE;
  const tags = found.slice(0, PER_PAGE).map(({ name, count }) => {
    const tag = { name, value: null };
    return { name, count, typed: formatTag(tag), url: tagUrl(app, tag, user.name) };
  });
  if (format === 'json') return app.json({ tags, more });

  return app.buildPage('own_tags', {
    page_title: translate('My tags'),
    tags,
    containing,
    previous_url: page > 1 && currentUriWith(app, { page: page - 1 }),
    next_url: more && currentUriWith(app, { page: page + 1 }),
  });
}

function chosenNames(app: App): string[] {
  return app.request.params('tag').filter((name) => name.trim() !== '');
}

function showEditForm(app: App) {
  const names = chosenNames(app);
  if (names.length === 0)
    return app.redirectTo('/tags', translate('Select at least one item first.'));
  const page_title =
    names.length === 1 ? translate('Rename or delete a tag') : translate('Merge or delete tags');
  app.addBreadcrumb(translate('My tags'), app.site.urls.to('/tags'));
  app.addBreadcrumb(page_title);
  return app.buildPage('edit_tags', { page_title, names });
}

async function editTags(app: App) {
  const upkeep = app.site.instanceOf(TagUpkeep);
  const options = { withNested: Boolean(app.param('nested')) };
  const count = app.param('delete')
    ? await upkeep.remove(app.loggedInUser, chosenNames(app), options)
    : await upkeep.rename(app.loggedInUser, chosenNames(app), app.param('name') ?? '', options);
  if (failed(count)) return count;
  return app.redirectTo('/tags', translate('[quant,_1,entry was,entries were] changed.', count));
}

export const ownTagsModes: RunMode[] = [
  { name: 'own_tags', paths: ['/tags'], access: 'author', methods: { GET: listTags } },
  {
    name: 'edit_tags',
    paths: ['/tags/edit'],
    access: 'author',
    methods: { GET: showEditForm, POST: editTags },
  },
];

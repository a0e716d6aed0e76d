import { type App, failure, type Result, xml } from 'rubric-cms';
import { Entries, isSystemTag } from 'rubric-cms/plugins/rubric';
import { Bookmarks, linksOf, pinboardTags, taggedWith } from 'rubric-cms/plugins/transfer';
import { send } from './answers.ts';
import { wordsParam } from './parameters.ts';
import { sendOutcome } from './writing-posts.ts';

export async function getTags(app: App) {
  const tags = await app.site.instanceOf(Bookmarks).tagsOf(app.loggedInUser, pinboardTags);
  return send(app, {
    json: Object.fromEntries(tags.map(({ word, count }) => [word, count])),
    xml: xml('tags', {}, ...tags.map(({ word, count }) => xml('tag', { tag: word, count }))),
  });
}

export async function renameTag(app: App) {
  const replacements = wordsParam(app, 'new');
  return sendOutcome(
    app,
    replacements.length === 0 || (await replaceTag(app, 'old', replacements)),
  );
}

export async function deleteTag(app: App) {
  return sendOutcome(app, await replaceTag(app, 'tag', []));
}

/** Replaces the tag that a parameter names, on all of the user's links. */
async function replaceTag(
  app: App,
  param: string,
  replacements: string[],
): Promise<Result<number>> {
  const { site, loggedInUser: user } = app;
  const old = app.param(param)?.trim();
  if (!old) return failure('The parameter [_1] is missing.', param);
  const reserved = [old, ...replacements].find(isSystemTag);
  if (reserved) return failure('The tag “[_1]” is reserved.', reserved);

  const bookmarks = site.instanceOf(Bookmarks);
  const tagged = taggedWith(await bookmarks.tagsSpelled(user, pinboardTags, old));
  const ids = await bookmarks.ids({ viewer: user, conditions: [linksOf(user), tagged] });
  return site.instanceOf(Entries).updateMany(
    ids.map((id) => ({ id })),
    (entry) => ({ tags: pinboardTags.rename(entry.tags, old, replacements) }),
  );
}

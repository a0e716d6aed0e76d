import {
  ABSTAIN,
  type Feedback,
  foldAccents,
  type JunkFilter,
  type Rubric,
  translate,
} from 'rubric-cms';
import { type Blog, settingsOf } from 'rubric-cms/plugins/weblog';
import { Commenters } from './commenters.ts';
import { blogCommentSettings } from './settings.ts';

/** A field that the form hides from people, and that programs fill in. */
export const HONEYPOT_FIELD = 'homepage';

/** Links beyond the blog's limit that make a comment junk, where fewer only hold it. */
const MANY_MORE_LINKS = 3;
const SPACED_LETTER = /[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\p{N}]/u;

type CommentFilter = (
  comment: Feedback,
  blog: Blog,
  site: Rubric,
) => ReturnType<JunkFilter['judge']>;

const links: CommentFilter = ({ text }, blog, site) => {
  const count = text.match(/https?:\/\/\S|(?<!\/)\bwww\.\S/gi)?.length ?? 0;
  const excess = count - settingsOf(site, blog, blogCommentSettings).max_links;
  if (excess <= 0) return ABSTAIN;
  const reason = translate('It has [quant,_1,link,links].', count);
  return { reason, moderate: true, score: excess >= MANY_MORE_LINKS ? -excess : undefined };
};

const keywords: CommentFilter = ({ author, email, url, text }, blog, site) => {
  const all = foldAccents([author, email, url, text].join('\n'));
  const { junk_words } = settingsOf(site, blog, blogCommentSettings);
  const found = junk_words.filter((word) => hasWord(all, foldAccents(word)));
  if (found.length === 0) return ABSTAIN;
  return {
    score: -5 * found.length,
    moderate: true,
    reason: translate('It says “[_1]”.', found.join(', ')),
  };
};

const honeypot: CommentFilter = ({ context }) =>
  context.honeypot
    ? { score: -10, moderate: true, reason: translate('A hidden field was filled in.') }
    : ABSTAIN;

const knownCommenters: CommentFilter = async ({ email }, blog, site) => {
  if (email === '') return ABSTAIN;
  const commenters = site.instanceOf(Commenters);
  const standing = (await commenters.find(blog, email))?.standing;
  if (standing === 'banned')
    return { score: -10, moderate: true, reason: translate('The commenter is banned.') };
  if (standing === 'trusted') return { score: 5, reason: translate('The commenter is trusted.') };
  const isKnown = await commenters.hasApprovedComment(blog, email);
  return isKnown
    ? { score: 2, reason: translate('The commenter has been approved before.') }
    : ABSTAIN;
};

/** Where a script puts spaces between words, “cialis” is not found in “specialist”. */
function hasWord(text: string, word: string): boolean {
  const continues = (inner = '', outer = '') =>
    SPACED_LETTER.test(inner) && SPACED_LETTER.test(outer);
  for (let at = text.indexOf(word); at >= 0 && word !== ''; at = text.indexOf(word, at + 1)) {
    if (!continues(word[0], text[at - 1]) && !continues(word.at(-1), text[at + word.length]))
      return true;
  }
  return false;
}

/** They judge comments, and abstain on other plugins' feedback. */
export function standardJunkFilters(site: Rubric): JunkFilter[] {
  const filters = { links, keywords, honeypot, known_commenters: knownCommenters };
  return Object.entries(filters).map(([name, filter]) => ({
    name,
    judge(feedback) {
      const blog = feedback.context.blog as Blog | undefined;
      return feedback.type === 'comment' && blog ? filter(feedback, blog, site) : ABSTAIN;
    },
  }));
}

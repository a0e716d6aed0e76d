import { phrase, z } from 'rubric-cms';

/** Each blog may have its own values of these. */
export const blogCommentSettings = {
  open: z
    .boolean()
    .default(false)
    .meta({ title: phrase('Take comments') }),
  moderate: z
    .boolean()
    .default(true)
    .meta({
      title: phrase('Hold comments for moderation'),
      description: phrase('Those of trusted commenters are published at once.'),
    }),
  notify: z
    .boolean()
    .default(true)
    .meta({ title: phrase('Mail a post’s author about each comment') }),
  max_links: z
    .int()
    .min(0)
    .default(2)
    .meta({
      title: phrase('Most links in a comment'),
      description: phrase('One with more is held, and one with many more is junk.'),
    }),
  junk_words: z
    .array(z.string().trim().min(1).max(200))
    .max(1000)
    .default([])
    .meta({ title: phrase('Words that mark junk') }),
  junk_threshold: z
    .number()
    .min(-10)
    .max(10)
    .default(0)
    .meta({
      title: phrase('Junk threshold'),
      description: phrase('A comment that scores below this, from -10 to 10, is junk.'),
    }),
  junk_days: z
    .int()
    .min(1)
    .max(3650)
    .default(14)
    .meta({ title: phrase('Days to keep junk') }),
};

export const commentSettings = {
  ...blogCommentSettings,
  rate_limit: z.int().min(1).default(5).meta({ fileOnly: true }),
};

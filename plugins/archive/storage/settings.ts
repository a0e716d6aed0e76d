import { phrase, z } from 'rubric-cms';

export const archiveSettings = {
  save_copies: z
    .boolean()
    .default(false)
    .meta({
      title: phrase('Save a readable copy of each page'),
      description: phrase('The server visits every saved link, private ones too.'),
    }),
  check_links: z
    .boolean()
    .default(false)
    .meta({
      title: phrase('Check links regularly'),
      description: phrase('The server visits every saved link, private ones too.'),
    }),
  check_every_days: z
    .int()
    .min(1)
    .max(3650)
    .default(30)
    .meta({ title: phrase('Days between checks of a link') }),
  broken_after_days: z
    .int()
    .min(2)
    .max(100)
    .default(3)
    .meta({ title: phrase('Days on which a link must fail to count as broken') }),
  concurrency: z
    .int()
    .min(1)
    .max(32)
    .default(4)
    .meta({ title: phrase('Most requests at one time') }),
  host_pause: z
    .number()
    .min(0)
    .max(60)
    .default(2)
    .meta({ title: phrase('Seconds between requests to one host') }),
};

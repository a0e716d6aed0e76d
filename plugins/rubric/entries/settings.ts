import { phrase, z } from 'rubric-cms';
import { UNSAFE_SCHEMES } from '../links/schemes.ts';

const scheme = z
  .string()
  .toLowerCase()
  .regex(/^[a-z][a-z0-9+.-]*$/)
  .refine(
    (name) => !UNSAFE_SCHEMES.includes(name),
    phrase('Links that run code cannot be allowed.'),
  );

export const rubricSettings = {
  default_page_size: z
    .int()
    .min(1)
    .max(1000)
    .default(25)
    .meta({ title: phrase('Entries on a page') }),
  max_page_size: z
    .int()
    .min(1)
    .max(1000)
    .default(100)
    .meta({ title: phrase('Most entries that a visitor may ask for on a page') }),
  one_entry_per_link: z
    .boolean()
    .default(true)
    .meta({
      title: phrase('One entry per link'),
      description: phrase('Posting a link again updates the user’s entry for it.'),
    }),
  allowed_schemes: z
    .array(scheme)
    .default(['http', 'https', 'ftp', 'mailto'])
    .meta({ title: phrase('Allowed kinds of link') }),
  private_tag: z.string().trim().min(1).default('@private').meta({ fileOnly: true }),
  entries_query: z.string().default('standard').meta({ fileOnly: true }),
};

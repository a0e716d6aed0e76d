// The demo's content. The descriptions, notes and posts are model-written, for this purpose.

export interface Sample {
  /** Users other than `demo` are shared shelves, not people. */
  user?: 'kitchen' | 'workshop';
  daysAgo: number;
  title: string;
  uri?: string;
  description?: string;
  /** Markdown. */
  body?: string;
  tags: string;
}

export const BLOG_TAG = 'blog';

const links: Sample[] = [
  {
    daysAgo: 0,
    title: 'Write-Ahead Logging',
    uri: 'https://www.sqlite.org/wal.html',
    description:
      'Why readers and a writer can share one SQLite file, and what a checkpoint is for.',
    tags: 'databases/sqlite reference',
  },
  {
    daysAgo: 1,
    title: 'Cool URIs don’t change',
    uri: 'https://www.w3.org/Provider/Style/URI',
    description: 'From 1998, and still at the same address.',
    tags: `web history ${BLOG_TAG}`,
  },
  {
    daysAgo: 1,
    user: 'kitchen',
    title: 'Sourdough',
    uri: 'https://en.wikipedia.org/wiki/Sourdough',
    description: 'The section on bacteria explains why a cold rise tastes sharper.',
    tags: 'cooking/bread',
  },
  {
    daysAgo: 3,
    title: 'Practical Typography',
    uri: 'https://practicaltypography.com/',
    description: 'Begin with the ten-minute version: size, spacing and line length matter most.',
    tags: 'design typography rating:5',
  },
  {
    daysAgo: 4,
    user: 'workshop',
    title: 'Mortise and tenon',
    uri: 'https://en.wikipedia.org/wiki/Mortise_and_tenon',
    description: 'Make the tenon a third as thick as the rail.',
    tags: 'woodwork joints',
  },
  {
    daysAgo: 6,
    title: 'Use The Index, Luke',
    uri: 'https://use-the-index-luke.com/',
    description: 'Indexes explained for people who write the queries. Read the part on paging.',
    tags: 'databases performance @unread',
  },
  {
    daysAgo: 8,
    title: 'CSS logical properties and values',
    uri: 'https://developer.mozilla.org/en-US/docs/Web/CSS/CSS_logical_properties_and_values',
    description: 'One stylesheet for both directions of writing.',
    tags: 'web/css design reference',
  },
  {
    daysAgo: 9,
    title: 'A present for the spring',
    uri: 'https://en.wikipedia.org/wiki/Hori_hori',
    description: 'Only you can see this entry.',
    tags: 'garden @private',
  },
  {
    daysAgo: 12,
    user: 'kitchen',
    title: 'Maillard reaction',
    uri: 'https://en.wikipedia.org/wiki/Maillard_reaction',
    description: 'Dry the surface first: nothing browns while it is wet.',
    tags: 'cooking science',
  },
  {
    daysAgo: 15,
    title: 'The Atom Syndication Format',
    uri: 'https://www.rfc-editor.org/rfc/rfc4287',
    description: 'Short, for a standard. An entry’s id must never change.',
    tags: 'web/feeds reference',
  },
  {
    daysAgo: 17,
    user: 'workshop',
    title: '金継ぎ',
    uri: 'https://ja.wikipedia.org/wiki/金継ぎ',
    description: '割れた器を漆で直す技法。',
    tags: 'repair craft',
  },
  {
    daysAgo: 21,
    title: 'Companion planting',
    uri: 'https://en.wikipedia.org/wiki/Companion_planting',
    description: 'Which pairings have evidence behind them, and which are only lore.',
    tags: 'garden science @unread',
  },
  {
    daysAgo: 24,
    user: 'workshop',
    title: 'Good type, quickly',
    uri: 'https://practicaltypography.com/',
    description: 'For the labels on the drawers.',
    tags: 'typography',
  },
  {
    daysAgo: 30,
    title: 'pg_trgm',
    uri: 'https://www.postgresql.org/docs/current/pgtrgm.html',
    description: 'Substring search from an index of three-letter pieces.',
    tags: 'databases/postgresql performance',
  },
  {
    daysAgo: 38,
    title: 'Web Content Accessibility Guidelines 2.2',
    uri: 'https://www.w3.org/TR/WCAG22/',
    description: 'A target should be at least 24 pixels each way.',
    tags: 'web design reference @archived',
  },
  {
    daysAgo: 45,
    title: 'Commonplace book',
    uri: 'https://en.wikipedia.org/wiki/Commonplace_book',
    description: 'People kept tagged collections of clippings centuries before the web.',
    tags: `history writing ${BLOG_TAG}`,
  },
  {
    daysAgo: 52,
    title: 'CommonMark in 60 seconds',
    uri: 'https://commonmark.org/help/',
    tags: 'writing reference',
  },
];

const writings: Sample[] = [
  {
    daysAgo: 2,
    title: 'Why I keep my own links',
    description: 'A bookmark is a note to a later self.',
    tags: `writing web ${BLOG_TAG}`,
    body: `A search engine remembers everything except why I cared. The line that I write under a link is the
part that I could not find again.

## Three habits

1. Write one sentence, in your own words, before you save.
2. Use few tags, and the same ones.
3. Once a month, read the oldest unread entry or let it go.

> A collection is only worth what you can find in it.

This post is an entry like any other. It is on the blog because it has the tag \`blog\`.`,
  },
  {
    daysAgo: 5,
    user: 'kitchen',
    title: 'Weekday loaf',
    description: 'Mix at night, bake before breakfast.',
    tags: 'cooking/bread recipe',
    body: `| | Grams |
|---|--:|
| Bread flour | 450 |
| Rye flour | 50 |
| Water | 370 |
| Starter | 90 |
| Salt | 10 |

Fold three times in the first hour, then leave it somewhere cool. Bake at 240 °C: twenty minutes covered, and twenty not.`,
  },
  {
    daysAgo: 19,
    title: 'What the garden taught me this year',
    description: 'Mostly that the beans knew better.',
    tags: `garden ${BLOG_TAG}`,
    body: `I sowed too early again. The beans that went in three weeks late passed the early ones by midsummer.

The bed by the wall stays dry however much it rains, so the herbs move there in spring. **Next year:** fewer
kinds, more of each, and labels written in pencil, which outlasts any marker.`,
  },
  {
    daysAgo: 27,
    title: 'Packing list',
    tags: 'travel @private',
    body: '- Charger and adapter\n- The small notebook\n- Earplugs\n- Tea',
  },
];

export const samples = [...links, ...writings].sort((a, b) => b.daysAgo - a.daysAgo);

// An invented collection that is the same in every run: Zipf-distributed words and tags, three tags
// to an entry, 5% private, and 2% of the links saved before.

const SYLLABLES = [
  'ba',
  'ke',
  'lo',
  'mi',
  'nu',
  'ra',
  'se',
  'ti',
  'vo',
  'za',
  'dor',
  'fen',
  'gal',
  'hin',
  'pur',
  'wes',
];
const START = Date.UTC(2010, 0) / 1000;
const SPAN = 15 * 365 * 86_400;

export function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

/** The word of a rank. Lower ranks are more common. */
export function word(rank) {
  return [...(rank + 256).toString(16)]
    .map((digit) => SYLLABLES[Number.parseInt(digit, 16)])
    .join('');
}

export const tagName = (rank) => `t${word(rank)}`;

export function* inventEntries(count, seed = 1) {
  const random = seededRandom(seed);
  const zipf = (ranks) => Math.floor((ranks + 1) ** random()) - 1;
  const words = (length) => Array.from({ length }, () => word(zipf(20_000))).join(' ');

  for (let index = 0; index < count; index++) {
    const names = new Set();
    while (names.size < 3) names.add(tagName(zipf(5000)));
    if (random() < 0.05) names.add('@private');
    const link = random() < 0.02 ? Math.floor(random() * index) : index;
    yield {
      uri: `https://${word(link % 3000)}.example/${link}`,
      title: words(6),
      description: words(14),
      tags: [...names].map((name) => ({ name, value: null })),
      created: START + Math.floor((index / count) * SPAN),
    };
  }
}

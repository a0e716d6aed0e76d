// What the benchmarks ask for. Each turn asks for another tag, word, entry or page.

import assert from 'node:assert/strict';
import { tagName, word } from './collection.ts';
import { alternate, millisecondsOf, round } from './measuring.ts';
import { scaled } from './scale.ts';
import { USERS } from './sites.ts';

export const TURNS = { warmUp: scaled(50, 3), rounds: scaled(200, 9) };

export const earlyPageOf = (turn, { lastPage }) => 1 + (turn % Math.min(10, lastPage));
export const tagOf = (turn) => tagName((turn * 7) % 100);
export const tagPairOf = (turn) => [tagName(turn % 5), tagName(5 + (turn % 7))];
export const wordOf = (turn) => word(20 + (turn % 1000));
export const entryOf = (turn, { publicIds }) => publicIds[(turn * 7919) % publicIds.length];

/** The path of each page, from the turn and the site's expected answers. */
export const PAGES = {
  'Front page': (turn, answers) => `/?page=${earlyPageOf(turn, answers)}`,
  'A user’s page': (turn) => `/~${USERS[turn % USERS.length]}`,
  'One tag': (turn) => `/entries/tags/${tagOf(turn)}`,
  'One entry': (turn, answers) => `/entry/${entryOf(turn, answers)}`,
  'Two common tags': (turn) => `/entries/tags/${tagPairOf(turn).join('+')}`,
  'Text search': (turn) => `/entries?q=${wordOf(turn)}`,
  'Tag cloud': () => '/tag_cloud',
  Calendar: (turn) => `/calendar/${2010 + (turn % 13)}/${1 + (turn % 12)}`,
  'Last page': (_turn, { lastPage }) => `/?page=${lastPage}`,
  'Atom feed': (turn) => `/entries/tags/${tagOf(turn)}?format=atom`,
};

export const EVERYDAY_PAGES = ['Front page', 'A user’s page', 'One tag', 'One entry'];

/** Goes round the named pages. */
export function mixedPath(names, turn, { answers }) {
  return PAGES[names[turn % names.length]](Math.floor(turn / names.length), answers);
}

/** The form of a new bookmark. */
export function bookmarkFields(turn) {
  return {
    uri: `https://saved.example/${turn}`,
    title: `Saved ${wordOf(turn)}`,
    description: [1, 2, 3].map((step) => wordOf(turn * step)).join(' '),
    tags: ['saved', ...tagPairOf(turn)].join(' '),
  };
}

export async function timedGet(client, path) {
  let response;
  const milliseconds = await millisecondsOf(async () => {
    response = await client.get(path);
  });
  assert.equal(response.status, 200, `${path} answered ${response.status}.`);
  return { response, milliseconds };
}

export const timeOfGet = async (client, path) => (await timedGet(client, path)).milliseconds;

/** A measure for `alternate`. */
const timeOfPage = (name) => (site, turn) =>
  timeOfGet(site.client, PAGES[name](turn, site.answers));

/** Prints each measure on two labelled sites, and gives the second's ratios to the first. */
export async function compareSites(sites, measures, turns = TURNS) {
  const [firstLabel, secondLabel] = Object.keys(sites).map((label) => `${label} (ms)`);
  const rows = {};
  const ratios = {};
  for (const [name, measure] of Object.entries(measures)) {
    const [first, second] = await alternate(Object.values(sites), measure, turns);
    ratios[name] = second / first;
    rows[name] = {
      [firstLabel]: round(first),
      [secondLabel]: round(second),
      ratio: round(ratios[name]),
    };
  }
  console.table(rows);
  return ratios;
}

export const pageMeasures = (names = Object.keys(PAGES)) =>
  Object.fromEntries(names.map((name) => [name, timeOfPage(name)]));

// Damaged copies of valid input, which get further into a parser than noise does.

import { setImmediate } from 'node:timers/promises';
import * as fc from 'fast-check';

const PIECES = [
  ...' \t\n\r\0"\'`\\/<>&;:,.=+-_*#@%?!~|()[]{}0a',
  ...['\ud800', '\udfff', '\ufeff', '\uffff', '\u0301', '\u202e', '\u2028', 'ß', 'İ', '潮', '😀'],
  ...['%00', '%ff', '%ed%a0%80', '&#0;', '&#xd800;', '&#99999999999;', '\\u0000', '\\ud800'],
  ...['__proto__', 'constructor', 'null', '[_1]', '$&', '{{', '<!--', '<![CDATA[', '<a>', '</a>'],
];
const NUMBERS = [
  ...['0', '-1', '0000', '9999', '99', '1.5', '1e999', 'NaN'],
  ...[2 ** 31, 2 ** 53, 2n ** 63n, '9'.repeat(400)].map(String),
];

/** `MALFORMED_RUNS=50 npm test malformed` tries fifty times as many inputs. */
export function check(inputs, runs, predicate) {
  const numRuns = runs * Number(process.env.MALFORMED_RUNS ?? 1);
  const property = fc.asyncProperty(inputs, async (input) => {
    await predicate(input);
    // Lets the test's time limit end a hang, and the site close its idle connections in time.
    await setImmediate();
  });
  return fc.assert(property, { seed: 8, numRuns });
}

/** Samples with up to three edits each. `pieces` are the parser's own words. */
export function mutationsOf(samples, { pieces = [], longestRun = 2000 } = {}) {
  const piece = fc.constantFrom(...PIECES, ...pieces, ...pieces);
  const edit = fc.noBias(
    fc.record({
      kind: fc.constantFrom(...Object.keys(EDITS)),
      place: fc.nat(9999),
      length: fc.integer({ min: 1, max: 30 }),
      piece,
      number: fc.constantFrom(...NUMBERS),
      donor: fc.constantFrom(...samples),
      runLength: fc.constantFrom(10, 300, longestRun),
    }),
  );
  return fc
    .tuple(fc.noBias(fc.constantFrom(...samples)), fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([sample, edits]) => edits.reduce(applyEdit, sample));
}

const runOf = (text, length) => text.repeat(Math.ceil(length / (text.length || 1)));

/** Each gives what takes the place of `rest`, the text from the place of the edit on. */
const EDITS = {
  truncate: () => '',
  cut: (rest, { length }) => rest.slice(length),
  insert: (rest, { piece }) => piece + rest,
  splice: (rest, { donor, place, length }) =>
    donor.slice(place % donor.length).slice(0, 3 * length) + rest,
  changeNumber: (rest, { number }) => rest.replace(/\d+/, number),
  changeWord: (rest, { piece }) => rest.replace(/\w+/, () => piece),
  changeQuoted: (rest, { piece }) => rest.replace(/"[^"]*"/, () => piece),
  insertRun: (rest, { piece, runLength }) => runOf(piece, runLength) + rest,
  // Where the slice opens something, this nests it.
  repeatSlice: (rest, { length, runLength }) => runOf(rest.slice(0, length), runLength) + rest,
};

function applyEdit(text, edit) {
  const index = Math.floor((edit.place / 10_000) * (text.length + 1));
  return text.slice(0, index) + EDITS[edit.kind](text.slice(index), edit);
}

/**
 * Each piece repeated, at each place that `…` marks. The runs are so long that a parser which took
 * quadratic time would not finish.
 */
export function* longRuns(frames, pieces, length = 500_000) {
  for (const frame of frames) {
    for (const piece of pieces) yield frame.replace('…', () => runOf(piece, length));
  }
}

/** UTF-8 has no lone surrogates, so they are sent as the bytes that a careless encoder writes. */
export function bytesOf(text) {
  const parts = text.split(/(\p{Surrogate})/u);
  return Buffer.concat(
    parts.map((part, index) => Buffer.from(index % 2 === 0 ? part : [0xed, 0xa0, 0x80])),
  );
}

/** Escapes only what cannot stand in a request line, so that bad escapes stay bad. */
export function asAddress(text) {
  return bytesOf(text)
    .toString('latin1')
    .replace(/[^!"$-~]/g, (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** What the server has logged as an error since the last call, such as a fault behind a 200. */
export function takeErrors(site) {
  return site.serverLog.splice(0).filter((line) => JSON.parse(line).level >= 50);
}

export function expectHandled(site, { status }) {
  expect(takeErrors(site)).toEqual([]);
  expect(status).toBeLessThan(500);
}

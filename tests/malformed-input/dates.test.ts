import { readRpcDate } from 'rubric-cms';
import { isStorableTime } from 'rubric-cms/plugins/rubric';
import { parseTime } from 'rubric-cms/plugins/transfer';
import { parsePeriod } from '../../plugins/rubric/queries/periods.ts';
import { orderShownBy } from '../../plugins/transfer/reading/dates.ts';
import { fromLocalTime } from '../../plugins/weblog/blogs/local-time.ts';
import { parseDate } from '../../plugins/weblog/transfer/movable-type-fields.ts';
import { check, longRuns, mutationsOf } from './mutations.ts';

const ZONE = 'Pacific/Auckland';

/** Each gives seconds or nothing, and reads its samples. */
const PARSERS = [
  ['a query', (text) => parsePeriod(text)?.end, ['2004-02-29T23:59', '2004-02', '2004']],
  ['the editor', (text) => fromLocalTime(text, ZONE), ['2007-01-31T15:04:05', '2007-03-18 02:30']],
  ['Movable Type', (text) => parseDate(text, ZONE), ['01/31/2007 03:04:05 PM']],
  [
    'XML-RPC',
    (text) => readRpcDate(text) && readRpcDate(text).getTime() / 1000,
    ['20070131T15:04:05', '2007-01-31T15:04:05.5+01:00'],
  ],
  [
    'an import',
    (text) => parseTime(text, orderShownBy(text) === 'mdy' ? 'mdy' : 'dmy'),
    [
      '1500000000000',
      '2017-07-14T02:40:00.123+02:00',
      '14.07.17, 2:40 p.m.',
      'Fri, 14 Jul 2017 02:40:00 GMT+0200 (CEST)',
      '14/Jul/2017:02:40:00 +0000',
      'July 14th, 2017 at 2:40am',
    ],
  ],
];

describe.each(PARSERS)('a date of %s', (_name, parse, samples) => {
  const expectTimeOrNothing = (text) => expect(Number.isInteger(parse(text) ?? 0)).toBe(true);

  test('that is damaged gives a time or nothing', async () => {
    expect(samples.filter((sample) => !isStorableTime(parse(sample)))).toEqual([]);
    await check(mutationsOf(samples, { pieces: ['T', 'Z', 'PM'] }), 1500, expectTimeOrNothing);
  });

  test('that has a long run is read to its end', () => {
    const frames = samples.flatMap((sample) => [`${sample}…\n!`, `…${sample}`]);
    for (const text of longRuns(frames, [' ', '0', ',', 'T', '(', 'jan '])) {
      expectTimeOrNothing(text);
    }
  });
});

import { tmplAppend, tmplPrepend, tmplReplace, tmplSelect } from 'rubric-cms';
import { listMarkers } from '../../core/templates/markers.ts';
import { resolveTags } from '../../core/templates/tags.ts';
import { check, longRuns, mutationsOf } from './mutations.ts';

const SAMPLES = [
  '<p>\n  <MT_A:B>\r\n  one <MT_C:D>two</MT_C:D>\n  </MT_A:B>\n<MT_A:B></MT_A:B>',
  `<MT_A:B><MT_TRANS phrase="[quant,_1,day,days] &amp; [_2]" params="3%%{{name}}" escape='js'></MT_A:B>`,
  '<MT_A:B><a href="<MT_ACTION mode="list" id="a{{id}}" />">x</a></MT_A:B>',
];
const PIECES = ['<MT_A:B>', '</MT_A:B>', '<MT_TRANS ', '<MT_INCLUDE name="probe">', '%%', '}}'];
const sources = mutationsOf(SAMPLES, { pieces: PIECES });

function expectOnlyMarkerChanges(source) {
  const inner = tmplSelect(source, 'A', 'B');
  const replaced = (content) => tmplReplace(source, 'A', 'B', content);
  expect(replaced(inner)).toBe(inner === undefined ? undefined : source);
  expect(tmplAppend(source, 'A', 'B', '$&')).toBe(replaced(`${inner}$&`));
  expect(tmplPrepend(source, 'A', 'B', '$&')).toBe(replaced(`$&${inner}`));
  if (inner !== undefined) expect(listMarkers(source)).toContain('A:B');
}

function expectResolvedOrExplained(source) {
  let resolved = '';
  try {
    resolved = resolveTags(source);
  } catch (error) {
    expect(error.message).toMatch(/^This tag is malformed|^<MT_\w+> needs a/);
  }
  expect(/<MT_(TRANS|ACTION)\b/.test(resolved)).toBe(false);
}

test('editing a damaged template changes the marker alone, or nothing', () =>
  check(sources, 2000, expectOnlyMarkerChanges));

test('damaged tags are resolved, or refused with a message about the tag', () =>
  check(sources, 2000, expectResolvedOrExplained));

test('long runs are read to their end', () => {
  const frames = ['<MT_A:B>…</MT_A:B>', '<MT_TRANS …', '<MT_TRANS phrase="a" params="…">'];
  for (const source of longRuns(frames, [' ', 'a', '{', '{{a', '<MT_', '<MT_A:B>', ' a="b"'])) {
    expectOnlyMarkerChanges(source);
    expectResolvedOrExplained(source);
  }
});

import { ABSTAIN, JunkJudge } from 'rubric-cms';
import { createTestSite } from 'rubric-cms/testing';
import { withPlugin } from '../../support/sites.ts';

let site;
beforeAll(async () => {
  const setup = (plugin) => {
    for (const index of [0, 1, 2]) {
      plugin.registerJunkFilter({
        name: `voter${index}`,
        judge: ({ context }) => context.voters[index]?.(),
      });
    }
  };
  site = await createTestSite(withPlugin(setup));
});
afterAll(() => site.close());

function judge(voters, threshold) {
  const feedback = {
    type: 'note',
    author: '',
    email: '',
    url: '',
    ip: '',
    text: '',
    context: { voters },
  };
  return site.rubric.instanceOf(JunkJudge).judge(feedback, threshold);
}

test.each([
  ['no votes give no score', [ABSTAIN, ABSTAIN], 5, null, false],
  ['abstainers do not count', [-3, ABSTAIN], 0, -3, true],
  ['zero is a vote', [-1, 0, 0], 0, -0.33, true],
  ['scores are clamped', [-1000, 10], 0, 0, false],
  ['the threshold itself is not junk', [2], 2, 2, false],
  ['below the threshold is junk', [2], 2.5, 2, true],
])('%s', async (_name, scores, threshold, score, isJunk) => {
  const voters = scores.map((each) => () => (each === ABSTAIN ? ABSTAIN : { score: each }));
  expect(await judge(voters, threshold)).toMatchObject({ score, isJunk });
});

test('a filter that throws is logged and skipped, and no good score undoes a hold', async () => {
  const voters = [
    () => ({ moderate: true, reason: 'Odd.' }),
    () => JSON.parse('{'),
    () => ({ score: 9, reason: 'Fine.' }),
  ];
  expect(await judge(voters)).toEqual({
    score: 9,
    isJunk: false,
    moderate: true,
    log: ['voter0: Odd.', 'voter2 (9): Fine.'],
  });
  expect((await site.activity()).join()).toContain('The plugin “probe” failed in voter1');
});

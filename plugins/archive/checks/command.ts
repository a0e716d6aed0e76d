import { type Command, failed, phrase, translate } from 'rubric-cms';
import { type CheckedLink, LinkChecker } from './link-checker.ts';

type State = 'working' | 'moved' | 'failing' | 'broken' | 'unclear';

function stateOf({ verdict: { kind }, isBroken, movedTo }: CheckedLink): State {
  if (kind === 'working') return movedTo ? 'moved' : 'working';
  if (kind === 'failing') return isBroken ? 'broken' : 'failing';
  return 'unclear';
}

export const linkcheckCommand: Command = {
  usage: 'linkcheck',
  description: phrase('check the saved links now'),
  options: {
    '--user <name>': phrase('check only this user’s links'),
    '--due': phrase('leave out the links that were checked lately'),
    '--json': phrase('print JSON'),
  },

  async run({ site, options, print, warn }) {
    const user =
      typeof options.user === 'string' ? await site.users.named(options.user) : undefined;
    if (failed(user)) return user;

    const counts: Record<State, number> = {
      working: 0,
      moved: 0,
      failing: 0,
      broken: 0,
      unclear: 0,
    };
    const links: { id: number; uri: string; state: State; detail: string }[] = [];
    function onChecked(link: CheckedLink): void {
      const { id, uri, verdict } = link;
      const state = stateOf(link);
      counts[state] += 1;
      if (state === 'working') return;
      const detail = verdict.problem ?? verdict.movedTo ?? '';
      if (options.json) links.push({ id, uri, state, detail });
      else print([state, id, uri, detail].join('\t'));
    }

    const run = await site
      .instanceOf(LinkChecker)
      .run({ onlyDue: Boolean(options.due), userId: user?.id, onChecked });
    if (failed(run)) return run;
    if (run.wasOffline) {
      warn(
        translate(
          'No site answered, so the network may be down. The check stopped, and that silence was not counted.',
        ),
      );
    }
    print(
      options.json
        ? JSON.stringify({ checked: run.checked, ...counts, offline: run.wasOffline, links })
        : translate('[quant,_1,link was,links were] checked.', run.checked),
    );
    return undefined;
  },
};

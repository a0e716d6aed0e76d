import type { User } from '../accounts/user.ts';
import type { UserChanges } from '../accounts/users.ts';
import { failed, type Result } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { translate } from '../l10n/translate.ts';
import type { Rubric } from '../site/rubric.ts';
import type { App } from '../web/app.ts';
import { type ItemsetAction, itemsetActions, itemsetTypes } from '../web/itemset-actions.ts';

const ACTIONS: Record<string, { label: string; changes: UserChanges }> = {
  disable: { label: phrase('Disable'), changes: { disabled: true } },
  enable: { label: phrase('Enable'), changes: { disabled: false } },
  verify: { label: phrase('Mark as confirmed'), changes: { verified: true } },
};

async function loadUsers({ site }: App, ids: number[]): Promise<User[]> {
  const users = await Promise.all(ids.map((id) => site.users.byId(id)));
  return users.filter((user) => user !== undefined);
}

function changeAll(app: App, users: User[], changes: UserChanges): Promise<Result<undefined>> {
  return app.site.db.transaction(async () => {
    for (const user of users) {
      const saved = await app.site.users.update(user, changes);
      if (failed(saved)) return saved;
    }
    app.session.addNotice(translate('[quant,_1,account was,accounts were] changed.', users.length));
    return undefined;
  });
}

export function addUserActions(site: Rubric): void {
  site.registry(itemsetTypes).add('user', { access: 'admin', load: loadUsers });
  for (const [key, { label, changes }] of Object.entries(ACTIONS)) {
    const action: ItemsetAction<'user'> = {
      type: 'user',
      key,
      label,
      run: (app, { items }) => changeAll(app, items, changes),
    };
    site.registry(itemsetActions).add(`user.${key}`, action);
  }
}

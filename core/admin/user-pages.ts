import { newPassword, optionalNewPassword } from '../account-pages/new-password.ts';
import { ROLES, type Role, type User } from '../accounts/user.ts';
import { failed, notFound, type Result } from '../errors/failure.ts';
import { translate } from '../l10n/translate.ts';
import type { App } from '../web/app.ts';
import { pagerFor } from '../web/paging.ts';
import type { RunMode } from '../web/run-modes.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    users: { users: User[] };
    /** `user` is absent for a new account. */
    edit_user: { user?: User };
    remove_user: { user: User };
  }
}

const PAGE_SIZE = 50;

async function requestedUser(app: App): Promise<Result<User>> {
  return (await app.site.users.byId(app.numberParam('id') ?? 0)) ?? notFound();
}

function addCrumbs(app: App, title: string): void {
  app.addBreadcrumb(translate('Users'), app.site.urls.to('/admin/users'));
  app.addBreadcrumb(title);
}

async function listUsers(app: App) {
  const page = app.numberParam('page') ?? 1;
  const users = await app.site.users.list({ limit: PAGE_SIZE, offset: (page - 1) * PAGE_SIZE });
  const pages = Math.max(1, Math.ceil((await app.site.users.count()) / PAGE_SIZE));
  return app.buildPage('users', {
    page_title: translate('Users'),
    users: users.map((user) => ({ ...user, roleLabel: translate(ROLES[user.role]) })),
    pager: pagerFor(app, page, pages),
  });
}

function showForm(app: App, user?: User) {
  const title = user?.name ?? translate('Add a user');
  addCrumbs(app, title);
  const roles = Object.entries(ROLES).map(([key, label]) => ({ key, label: translate(label) }));
  return app.buildPage('edit_user', {
    page_title: title,
    user,
    roles,
    role: user?.role ?? 'author',
  });
}

function fieldsFrom(app: App) {
  return {
    name: app.param('username')?.trim() ?? '',
    email: app.param('email')?.trim() ?? '',
    role: (app.param('role') ?? 'author') as Role,
  };
}

async function addUser(app: App) {
  const password = newPassword(app);
  if (failed(password)) return password;
  const user = await app.site.users.add(fieldsFrom(app), { password });
  if (failed(user)) return user;
  return app.redirectTo('/admin/users', translate('The account “[_1]” was added.', user.name));
}

async function editUser(app: App) {
  const user = await requestedUser(app);
  return failed(user) ? user : showForm(app, user);
}

async function saveUser(app: App) {
  const { users } = app.site;
  const user = await requestedUser(app);
  if (failed(user)) return user;
  const password = optionalNewPassword(app);
  if (failed(password)) return password;

  const { form } = app.request;
  const flags = { verified: form.has('verified'), disabled: form.has('disabled') };
  const saved = await users.update(user, { ...fieldsFrom(app), ...flags });
  if (failed(saved)) return saved;
  if (password !== undefined) {
    const changed = await users.setPassword(saved, password);
    if (failed(changed)) return changed;
    if (saved.id === app.user?.id) await app.session.start(saved);
  }
  return app.redirectTo('/admin/users', translate('The account “[_1]” was changed.', saved.name));
}

async function confirmRemoval(app: App) {
  const user = await requestedUser(app);
  if (failed(user)) return user;
  const title = translate('Remove “[_1]”?', user.name);
  addCrumbs(app, title);
  return app.buildPage('remove_user', { page_title: title, user });
}

async function removeUser(app: App) {
  const user = await requestedUser(app);
  if (failed(user)) return user;
  const removed = await app.site.users.remove(user);
  if (failed(removed)) return removed;
  return app.redirectTo('/admin/users', translate('The account “[_1]” was removed.', user.name));
}

export const userModes: RunMode[] = [
  { name: 'users', paths: ['/users'], access: 'admin', methods: { GET: listUsers } },
  {
    name: 'add_user',
    paths: ['/users/new'],
    access: 'admin',
    methods: { GET: (app) => showForm(app), POST: addUser },
  },
  {
    name: 'edit_user',
    paths: ['/users/:id'],
    access: 'admin',
    methods: { GET: editUser, POST: saveUser },
  },
  {
    name: 'remove_user',
    paths: ['/users/:id/remove'],
    access: 'admin',
    methods: { GET: confirmRemoval, POST: removeUser },
  },
];

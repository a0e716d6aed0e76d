import type { Role } from '../accounts/user.ts';
import { isoTime } from '../context/clock.ts';
import { failure, orThrow, type Result } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { translate } from '../l10n/translate.ts';
import type { Command, CommandContext } from '../plugins/commands.ts';
import { alignColumns } from './terminal.ts';

const passwordOption = { '--password-stdin': phrase('read the password from standard input') };

/** A password is never an argument, because other users of the machine can see those. */
async function readPassword({ options, readInput }: CommandContext): Promise<Result<string>> {
  if (!options.passwordStdin) return failure('This command needs [_1].', '--password-stdin');
  return (await readInput()).replace(/\r?\n$/, '');
}

async function namedUser({ site, args }: CommandContext) {
  return orThrow(await site.users.named(args[0] ?? ''));
}

async function addUser(context: CommandContext) {
  const { site, args, options, print } = context;
  if (typeof options.email !== 'string') return failure('This command needs [_1].', '--email');
  const password = orThrow(await readPassword(context));
  const role = options.admin ? 'admin' : 'author';
  const user = orThrow(
    await site.users.add({ name: args[0] ?? '', email: options.email, role }, { password }),
  );
  return print(translate('The account “[_1]” was added.', user.name));
}

async function listUsers({ site, options, print }: CommandContext) {
  const users = await site.users.list();
  if (options.json) {
    return print(
      JSON.stringify(users.map((user) => ({ ...user, created: isoTime(user.created) }))),
    );
  }
  const rows = users.map(({ name, email, role, verified, disabled }) => {
    const states = [!verified && translate('Unconfirmed'), disabled && translate('Disabled')];
    return [name, email, role, states.filter(Boolean).join(', ')];
  });
  for (const line of alignColumns(rows)) print(line);
}

async function changePassword(context: CommandContext) {
  const user = await namedUser(context);
  orThrow(await context.site.users.setPassword(user, orThrow(await readPassword(context))));
  context.print(translate('The password of “[_1]” was changed.', user.name));
}

async function changeRole(context: CommandContext) {
  const user = await namedUser(context);
  orThrow(await context.site.users.update(user, { role: context.args[1] as Role }));
  context.print(translate('The account “[_1]” was changed.', user.name));
}

async function removeUser(context: CommandContext) {
  const user = await namedUser(context);
  orThrow(await context.site.users.remove(user));
  context.print(translate('The account “[_1]” was removed.', user.name));
}

async function addToken(context: CommandContext) {
  const { site, options, print } = context;
  const name = typeof options.name === 'string' ? options.name : translate('Command line');
  print(orThrow(await site.apiTokens.issue(await namedUser(context), name)));
}

export const userCommands: Command[] = [
  {
    usage: 'user add <name>',
    description: phrase('add a user, who needs no confirmation'),
    options: {
      '--email <address>': phrase('the user’s email address'),
      ...passwordOption,
      '--admin': phrase('make the user an administrator'),
    },
    run: addUser,
  },
  {
    usage: 'user list',
    description: phrase('list the users'),
    options: { '--json': phrase('print JSON') },
    run: listUsers,
  },
  {
    usage: 'user passwd <name>',
    description: phrase('set a user’s password'),
    options: passwordOption,
    run: changePassword,
  },
  {
    usage: 'user role <name> <role>',
    description: phrase('set a user’s role: reader, author or admin'),
    run: changeRole,
  },
  {
    usage: 'user remove <name>',
    description: phrase('remove a user and all that they own'),
    run: removeUser,
  },
  {
    usage: 'token add <user>',
    description: phrase('print a new API token for a user'),
    options: { '--name <name>': phrase('what the token is for') },
    run: addToken,
  },
];

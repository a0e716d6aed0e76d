import { checkPassword } from '../accounts/validation.ts';
import { failure, type Result } from '../errors/failure.ts';
import type { App } from '../web/app.ts';

/** The password of a form that asks for it twice, checked before anything is changed or spent. */
export function newPassword(app: App): Result<string> {
  const password = app.param('password_1') ?? '';
  if (password !== (app.param('password_2') ?? '')) {
    return failure('The two passwords differ.').forField('password_2');
  }
  return checkPassword(password) ?? password;
}

/** For a form in which leaving both fields empty keeps the password. */
export function optionalNewPassword(app: App): Result<string | undefined> {
  return app.param('password_1') || app.param('password_2') ? newPassword(app) : undefined;
}

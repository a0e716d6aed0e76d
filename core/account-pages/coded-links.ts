import type { CodePurpose } from '../accounts/codes.ts';
import type { User } from '../accounts/user.ts';
import { type Failure, failure, type Result } from '../errors/failure.ts';
import type { Rubric } from '../site/rubric.ts';
import type { App } from '../web/app.ts';

export function deadLink(): Failure {
  return failure('This link has expired or was already used.').withStatus(404);
}

/** A new link of the form `PATH/USER/CODE`, for mail. */
export async function issueLink(site: Rubric, purpose: CodePurpose, path: string, user: User) {
  const code = await site.codes.issue(purpose, user);
  return site.urls.absolute(`${path}/${encodeURIComponent(user.name)}/${code}`);
}

/** The user whose valid link the request follows. A wrong name and a wrong code look alike. */
export async function userOfLink(app: App, purpose: CodePurpose): Promise<Result<User>> {
  const { users, codes } = app.site;
  const user = await users.byName(app.param('name') ?? '');
  return user && (await codes.isValid(purpose, user, app.param('code') ?? '')) ? user : deadLink();
}

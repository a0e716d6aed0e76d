import type { User } from '../accounts/user.ts';
import type { Config } from '../config/kernel-settings.ts';

/**
 * Who may use a mode or see a link.
 * - `anyone`: even guests of a private site
 * - `visitor`: guests too, unless the site is private
 * - `user`: whoever is logged in
 * - `author`: authors and administrators
 * - `admin`: administrators
 */
export const ACCESS_LEVELS = ['anyone', 'visitor', 'user', 'author', 'admin'] as const;

export type Access = (typeof ACCESS_LEVELS)[number];

export function hasAccess(access: Access, user: User | undefined, config: Config): boolean {
  if (access === 'anyone') return true;
  if (!user) return access === 'visitor' && !config.private_system;
  if (access === 'admin') return user.role === 'admin';
  if (access === 'author') return user.role !== 'reader';
  return access === 'user' || access === 'visitor';
}

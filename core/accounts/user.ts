import { defineEntity, p } from '@mikro-orm/sqlite';
import { phrase } from '../l10n/phrases.ts';

/** Readers can log in to a private site, authors can also post, administrators can do all. */
export const ROLES = {
  reader: phrase('Reader'),
  author: phrase('Author'),
  admin: phrase('Administrator'),
} as const;

export type Role = keyof typeof ROLES;

/** Holds no secret, so it is safe to hand to templates and callbacks. */
export interface User {
  id: number;
  name: string;
  email: string;
  role: Role;
  verified: boolean;
  disabled: boolean;
  language: string | null;
  timeZone: string | null;
  created: number;
}

declare module '../callbacks/objects.ts' {
  interface StoredObjects {
    user: User;
  }
}

export const UserEntity = defineEntity({
  name: 'User',
  tableName: 'users',
  properties: {
    id: p.integer().primary(),
    name: p.string(),
    /** The name, case folded. */
    nameKey: p.string(),
    email: p.string(),
    role: p.string().$type<Role>(),
    verified: p.boolean(),
    disabled: p.boolean(),
    language: p.string().nullable(),
    timeZone: p.string().nullable(),
    created: p.integer(),
  },
});

export function isRole(text: string): text is Role {
  return Object.hasOwn(ROLES, text);
}

export function canLogIn(user: User): boolean {
  return user.verified && !user.disabled;
}

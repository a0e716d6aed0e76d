// A slash nests tags: `lang/perl` lies under `lang`.

import { type RawBuilder, sql } from 'rubric-cms';
import { tagKey } from './tags.ts';

/** What `name` adds to `ancestor`, as `/perl`, or nothing if they are one. Otherwise undefined. */
export function pathBelow(ancestor: string, name: string): string | undefined {
  const depth = ancestor.split('/').length;
  const start = name.split('/').slice(0, depth).join('/');
  return tagKey(start) === tagKey(ancestor) ? name.slice(start.length) : undefined;
}

/** A condition that a `key` column names a tag under `ancestor`. */
export function keyIsBelow(ancestor: string): RawBuilder<boolean> {
  const prefix = `${tagKey(ancestor)}/`;
  return sql`substr(key, 1, ${sql.lit([...prefix].length)}) = ${prefix}`;
}

/** One line of a tree of tags. */
export interface TagBranch {
  name: string;
  /** The last part of the name. */
  label: string;
  /** 1 at the top. */
  level: number;
  hasChildren: boolean;
}

/** Each tag follows its parent, which is added where it is missing. Siblings keep their order. */
export function asTree(names: string[]): TagBranch[] {
  const paths = names.map((name) => (name.split('/').includes('') ? [name] : name.split('/')));
  return branchesOf(paths, 1);
}

function branchesOf(paths: string[][], level: number): TagBranch[] {
  const families = Map.groupBy(paths, (path) => tagKey(path[level - 1] as string));
  return [...families.values()].flatMap((family) => {
    const path = (family[0] as string[]).slice(0, level);
    const below = family.filter((each) => each.length > level);
    const label = path.at(-1) as string;
    const branch = { name: path.join('/'), label, level, hasChildren: below.length > 0 };
    return [branch, ...branchesOf(below, level + 1)];
  });
}

import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite from 'better-sqlite3';

const vintages = Array.from({ length: 60 }, (_each, index) => {
  const number = index + 1;
  return `(${100 + number}, 'Cuvée ${number}', ${1990 + (number % 7)}, ${number}.5, 3, 2, 2, null)`;
});

/** Valid in SQLite and in PostgreSQL. */
export const WINES = `
  create table grape (id integer primary key, name varchar(255) not null);
  create table vineyard (id integer primary key, name varchar(255) not null, postal_code text);
  create table wine_maker (id integer primary key, name text not null, password text, "apiKey" text);
  create table wine (
    id integer primary key,
    name varchar(255) not null,
    vintage integer,
    price numeric(8, 2),
    grape_id integer references grape,
    vineyard_id integer references vineyard (id),
    wine_maker_id integer references Wine_Maker (ID),
    comment text
  );
  create table sessions (id text primary key, data text);

  insert into grape values (1, 'Shiraz'), (2, 'Sémillon'), (3, 'Merlot'), (4, 'Sangiovese');
  insert into vineyard values (1, 'Hill & Dale', '5352'), (2, 'Côte Sud', '33330');
  insert into wine_maker values (1, 'Stone Press', 'hunter2', 'k-123'), (2, 'O''Hara', null, null);
  insert into wine values
    (1, 'Old Block', 2004, 45.5, 1, 1, 1, '<script>alert(1)</script>'),
    (2, 'Old Block', 2005, 12, 1, 2, 1, '=1+1'),
    (3, 'Morning Gold', 2004, -3.25, 2, 1, 2, '100% pure'),
    (4, 'old block', null, null, null, null, null, ''),
    ${vintages.join(',\n')};
  insert into sessions values ('cookie-value', 'user=1');`;

export const LONG_NOTE = `${'word '.repeat(100)}END`;

/** Valid in both, given the type and a literal for bytes. */
export const oddSchema = (bytesType, bytes) => `
  create table "order" (
    "select" integer, "group by" text, "it's ""so""" text, "a.b?$1" text, "__proto__" text,
    primary key ("group by", "select"));
  insert into "order" values
    (1, 'a_%', 'first', 'x', 'p'), (1, 'abc', 'second', 'y', 'q'), (2, 'a_%', 'third', 'z', 'r'),
    (1, 'A_%', 'fourth', 'w', 's');
  create table "line items" (
    "from" integer, "to" text, note text,
    foreign key ("to", "from") references "order" ("group by", "select"));
  insert into "line items" values
    (1, 'a_%', 'one'), (1, 'a_%', 'one'), (1, 'abc', 'C:\\wine'), (null, null, 'NULL');
  create table "вино" ("名前" text primary key, "سنة" integer);
  insert into "вино" values ('Кагор', 1999), ('赤ワイン', 2001), ('007', 7), ('7', 7);
  create table extremes (id bigint primary key, bytes ${bytesType}, note text);
  insert into extremes values
    (9223372036854775807, ${bytes}, '${LONG_NOTE}'), (9223372036854775806, null, '@cmd'),
    (-9223372036854775808, null, '-2+3');
  create table accounts (id integer primary key, login text, password_hash text);
  insert into accounts values (1, 'ada', 'scrypt-secret');
  create view totals as select "to", count(*) as total from "line items" group by "to";
  create view logins as select login, password_hash from accounts;
  create view disguise as select login, password_hash as colour from accounts;
  create view disguise_again as select * from disguise;
  create view endless as
    with recursive numbers (n) as (select 1 union all select n + 0 from numbers) select n from numbers;
  create table "Index" (id integer);
  create table "index!" (id integer);
  create table "../.." (id integer);
  create table "2024 sales" (id integer);
  create table "t10" (id integer);
  create table "t9" (id integer);
  create table "\${process.exit()} */ \\" ("two\nlines" text);
  insert into "\${process.exit()} */ \\" values ('yes'), ('no');
  create table "a table with a name that is long enough to need more room" (
    "a column whose name is also as long as names can be made to be" integer,
    "とても長い名前を持つ列とても長い名前を持" timestamp with time zone,
    primary key (
      "a column whose name is also as long as names can be made to be",
      "とても長い名前を持つ列とても長い名前を持"));`;

export const ODD_SQLITE = oddSchema('blob', "x'00ff10'");

/** Makes the file if there is none. */
export function runSqlite(file, statements) {
  mkdirSync(dirname(file), { recursive: true });
  const database = new Sqlite(file);
  database.exec(`begin; ${statements}; commit`);
  database.close();
  return file;
}

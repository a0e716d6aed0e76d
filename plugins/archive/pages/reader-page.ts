import {
  type App,
  failed,
  notFound,
  type Result,
  type RunMode,
  type SafeHtml,
  safeHtml,
} from 'rubric-cms';
import { Entries, type Entry } from 'rubric-cms/plugins/rubric';
import { Copier } from '../copies/copier.ts';
import { Copies } from '../copies/copies.ts';
import { readSchedule } from '../storage/schedules.ts';

declare module 'rubric-cms' {
  interface Templates {
    archive_reader: { entry: Entry; copy?: { url: string; saved: number; html: SafeHtml } };
  }
}

/** Unlike the site's usual policy, it allows no image, stylesheet or font from another host. */
const POLICY =
  "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

/** Another user's entry is not found, so that the answer does not depend on what they saved. */
async function ownEntry(app: App): Promise<Result<Entry>> {
  const entry = await app.site.instanceOf(Entries).getOwn(app.numberParam('id'), app.loggedInUser);
  return failed(entry) ? notFound() : entry;
}

async function showCopy(app: App) {
  const { site } = app;
  const entry = await ownEntry(app);
  if (failed(entry)) return entry;
  const copy = await site.instanceOf(Copies).get(entry.id, app.user);
  const attempt = await readSchedule(site.db, 'archive_attempts', entry.id);
  const canCopy = site.instanceOf(Copier).isOn && /^https?:/i.test(entry.uri ?? '');

  app.response.setHeader('Content-Security-Policy', POLICY);
  const { css_href = '' } = site.config;
  return app.buildPage('archive_reader', {
    page_title: entry.title,
    css_href: css_href.startsWith('/') ? css_href : site.urls.to('/style/rubric.css'),
    entry,
    copy: copy && { ...copy, html: safeHtml(copy.html) },
    problem: attempt?.problem,
    is_waiting: canCopy && !attempt,
    can_renew: canCopy && attempt && app.can('author'),
  });
}

async function renewCopy(app: App) {
  const entry = await ownEntry(app);
  if (failed(entry)) return entry;
  const copier = app.site.instanceOf(Copier);
  if (!copier.isOn || !app.can('author'))
    return app.error('That action is not available.').withStatus(403);
  await copier.renew(entry.id);
  return app.redirectTo(`/saved_copy/${entry.id}`);
}

export const readerMode: RunMode = {
  name: 'saved_copy',
  paths: ['/saved_copy/:id'],
  access: 'user',
  methods: { GET: showCopy, POST: renewCopy },
};

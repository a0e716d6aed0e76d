// What the plugin adds to an entry, in lists and on the entry's own page.

import { currentApp, isoTime, type Plugin, type Rubric, type TemplateParams } from 'rubric-cms';
import { type EntryView, excerptOf } from 'rubric-cms/plugins/rubric';
import { LinkHealth } from '../checks/link-health.ts';
import { Copier } from '../copies/copier.ts';
import { Copies } from '../copies/copies.ts';

interface ArchiveNotes {
  /** Set where the link is broken. */
  waybackUrl?: string;
  // The rest is for the entry's owner alone.
  hasCopy: boolean;
  excerpt?: string;
  movedTo?: string;
}

declare module 'rubric-cms/plugins/rubric' {
  interface EntryView {
    archive?: ArchiveNotes;
  }
}

declare module 'rubric-cms' {
  interface Templates {
    archive_notes: TemplateParams;
    archive_actions: TemplateParams;
    archive_help: TemplateParams;
  }
}

/** The Wayback Machine leads on to its capture that is nearest to the day the link was saved. */
function waybackUrl({ uri, created }: EntryView): string {
  return `https://web.archive.org/web/${isoTime(created).slice(0, 10).replaceAll('-', '')}/${uri}`;
}

/** Takes two statements at most, however many the entries. */
async function addNotes(site: Rubric, entries: EntryView[], words: string[] = []): Promise<void> {
  const ids = entries.map((entry) => entry.id);
  const healths = await site.instanceOf(LinkHealth).of(ids);
  const texts = await site.instanceOf(Copies).textsAmong(ids, currentApp()?.user, words);
  for (const entry of entries) {
    const health = healths.get(entry.id);
    entry.archive = {
      waybackUrl: health?.isBroken ? waybackUrl(entry) : undefined,
      hasCopy: texts.has(entry.id),
      excerpt: excerptOf(texts.get(entry.id) ?? '', words),
      movedTo: (entry.canEdit && health?.movedTo) || undefined,
    };
  }
}

export function addEntryNotes(plugin: Plugin): void {
  const { site } = plugin;
  for (const name of ['entry', 'entry_item'] as const) {
    plugin.addCallback(`template_source.${name}`, 5, (_callback, { template }) => {
      template.append('ENTRY', 'TEXT', '<MT_INCLUDE name="archive_notes">');
    });
  }
  plugin.addCallback('template_source.entry_meta', 5, (_callback, { template }) => {
    template.prepend('ENTRY', 'ACTIONS', '<MT_INCLUDE name="archive_actions">');
  });
  plugin.addCallback('template_param.entries', 5, (_callback, { params }) =>
    addNotes(site, params.entries, params.search_words),
  );
  plugin.addCallback('template_param.entry', 5, (_callback, { params }) => {
    params.archive_is_copying = site.instanceOf(Copier).isOn;
    return addNotes(site, [params.entry]);
  });
}

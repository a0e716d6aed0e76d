import { currentApp, type Plugin } from 'rubric-cms';
import type { Entry } from 'rubric-cms/plugins/rubric';
import { editConflict, versionOf } from '../posts/posts.ts';

/** A post can be edited in the form of links and notes too, so that gets the editor's guard against two tabs. */
export function guardPostForm(plugin: Plugin): void {
  plugin.addCallback('template_source.post', 5, (_callback, { template }) => {
    const field = '<input type="hidden" name="entry_version" value="{{entry_version}}">';
    template.append('POST', 'FIELDS', `{{#if entry_version}}${field}{{/if}}\n`);
  });
  plugin.addCallback('template_param.post', 5, (_callback, { params }) => {
    const entry = params.entry as Entry | undefined;
    if (!entry) return;
    const [id] = sentVersion()?.split(':') ?? [];
    const isKept =
      id === String(entry.id) && currentApp()?.failure?.message !== editConflict().message;
    params.entry_version = isKept ? sentVersion() : `${entry.id}:${versionOf(entry)}`;
  });
  plugin.addCallback('pre_save.entry', 1, (_callback, { previous }) => {
    const [id, version] = sentVersion()?.split(':') ?? [];
    if (!previous || id !== String(previous.id)) return undefined;
    if (version !== versionOf(previous)) return editConflict();
    // Any further save in this request is a plugin's, and follows this one.
    return currentApp()?.request.form.delete('entry_version');
  });
}

function sentVersion(): string | undefined {
  return currentApp()?.request.form.get('entry_version') ?? undefined;
}

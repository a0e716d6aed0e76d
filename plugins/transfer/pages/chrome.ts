import { type Plugin, phrase } from 'rubric-cms';

const STYLESHEET = '<link rel="stylesheet" href="{{site_link "/style/import.css"}}">\n';
const FIRST_STEP =
  '<a class="button" href="{{site_link "/import"}}"><MT_TRANS phrase="Import your bookmarks"></a>\n';

/** The ways from other pages to importing and exporting. */
export function addChrome(plugin: Plugin): void {
  const menu = 'account';
  plugin.addMenuItem({ menu, label: phrase('Import'), path: '/import', access: 'author' });
  plugin.addMenuItem({ menu, label: phrase('Export'), path: '/export', access: 'user' });
  plugin.addCallback('template_source.entries', 5, (_callback, { template }) => {
    template.append('ENTRIES', 'FIRST_STEPS', FIRST_STEP);
  });
  plugin.addCallback('template_source.layout', 5, (_callback, { template }) => {
    template.append('HEAD', 'STYLE', `{{#if (eq mode "import_status")}}${STYLESHEET}{{/if}}`);
  });
}

import { currentApp, type MenuItem, type Plugin, phrase, type TemplateParams } from 'rubric-cms';
import { highlight } from '../search/highlight.ts';
import { takeLastDeletion } from './delete-page.ts';
import { userPath } from './entry-view.ts';

declare module 'rubric-cms' {
  interface Templates {
    // These are parts of other templates, and so fire `template_source` only.
    entry_item: TemplateParams;
    entry_meta: TemplateParams;
    search_box: TemplateParams;
    search_help: TemplateParams;
    shortcuts: TemplateParams;
    undo_notice: TemplateParams;
  }
}

const MENU_ITEMS: MenuItem[] = [
  { menu: 'main', label: phrase('New entry'), path: '/post', access: 'author', order: 10 },
  {
    menu: 'main',
    label: phrase('My entries'),
    path: (app) => userPath(app.loggedInUser.name),
    access: 'author',
    order: 20,
  },
  { menu: 'main', label: phrase('Tags'), path: '/tag_cloud', access: 'visitor', order: 30 },
  { menu: 'main', label: phrase('Calendar'), path: '/calendar', access: 'visitor', order: 40 },
  { menu: 'account', label: phrase('My tags'), path: '/tags', access: 'author', order: 4 },
  { menu: 'account', label: phrase('Trash'), path: '/trash', access: 'author', order: 6 },
  { menu: 'footer', label: phrase('Help'), path: '/doc/help', access: 'visitor' },
];

/** The stylesheets and scripts of each template. The layout's are on every page. */
const ASSETS = {
  layout: { styles: ['frame', 'entries'], scripts: ['shortcuts'] },
  entries: { styles: ['listing', 'tag-input'], scripts: ['selection'] },
  post: { styles: ['post', 'tag-input'], scripts: ['post-form'] },
  calendar: { styles: ['calendar'], scripts: [] },
  tag_cloud: { styles: ['tag-cloud'], scripts: [] },
};

/** What the plugin adds to the frame of every page. */
export function addChrome(plugin: Plugin): void {
  for (const item of MENU_ITEMS) plugin.addMenuItem(item);
  addAssets(plugin);

  plugin.addTemplateHelper('highlight', (text: unknown, words: unknown) =>
    Array.isArray(words) && words.length > 0 ? highlight(String(text ?? ''), words) : text,
  );
  plugin.addTemplateHelper('last_deletion', () => {
    const app = currentApp();
    return app?.user && takeLastDeletion(app);
  });
  plugin.addCallback('template_source.layout', 3, (_callback, { template }) => {
    template.append(
      'TOPNAV',
      'TOOLS',
      '{{#if (can "visitor")}}<MT_INCLUDE name="search_box">{{/if}}\n',
    );
    template.append('PAGE', 'NOTICES', '<MT_INCLUDE name="undo_notice">');
    template.append(
      'FOOTER',
      'CREDIT',
      '{{#if (can "visitor")}}<MT_INCLUDE name="shortcuts">{{/if}}\n',
    );
  });
}

function addAssets(plugin: Plugin): void {
  for (const [name, { styles, scripts }] of Object.entries(ASSETS)) {
    const links = styles.map(
      (file) => `<link rel="stylesheet" href="{{site_link "/style/${file}.css"}}">\n`,
    );
    const modules = scripts.map(
      (file) => `<script type="module" src="{{static_uri}}rubric/${file}.js"></script>\n`,
    );
    plugin.addCallback(
      `template_source.${name as keyof typeof ASSETS}`,
      3,
      (_callback, { template }) => {
        // An owner's own version of a page may do without the layout.
        if (template.has('HEAD', 'STYLE')) template.append('HEAD', 'STYLE', links.join(''));
        if (template.has('HEAD', 'SCRIPT')) template.append('HEAD', 'SCRIPT', modules.join(''));
      },
    );
  }
}

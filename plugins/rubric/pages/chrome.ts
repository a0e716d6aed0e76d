import { type Plugin, phrase, type TemplateParams } from 'rubric-cms';
import { userPath } from './entry-view.ts';

declare module 'rubric-cms' {
  interface Templates {
    // These are parts of other templates, and so fire `template_source` only.
    entry_item: TemplateParams;
    entry_meta: TemplateParams;
    search_box: TemplateParams;
  }
}

/** What the plugin adds to the frame of every page. */
export function addChrome(plugin: Plugin): void {
  const menu = 'main';
  plugin.addMenuItem({
    menu,
    label: phrase('New entry'),
    path: '/post',
    access: 'author',
    order: 10,
  });
  plugin.addMenuItem({
    menu,
    label: phrase('My entries'),
    path: (app) => userPath(app.loggedInUser.name),
    access: 'author',
    order: 20,
  });
  plugin.addMenuItem({
    menu,
    label: phrase('Tags'),
    path: '/tag_cloud',
    access: 'visitor',
    order: 30,
  });
  plugin.addMenuItem({
    menu,
    label: phrase('Calendar'),
    path: '/calendar',
    access: 'visitor',
    order: 40,
  });
  plugin.addMenuItem({
    menu: 'footer',
    label: phrase('Help'),
    path: '/doc/help',
    access: 'visitor',
  });

  plugin.addCallback('template_source.layout', 3, (_callback, { template }) => {
    template.append(
      'HEAD',
      'STYLE',
      '<link rel="stylesheet" href="{{site_link "/style/entries.css"}}">\n',
    );
    template.append(
      'TOPNAV',
      'TOOLS',
      '{{#if (can "visitor")}}<MT_INCLUDE name="search_box">{{/if}}\n',
    );
  });
}

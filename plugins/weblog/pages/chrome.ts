import { type Plugin, phrase } from 'rubric-cms';

const stylesheet = (name: string) =>
  `<link rel="stylesheet" href="{{site_link "/style/${name}.css"}}">\n`;

const EDITOR_SCRIPT = '<script type="module" src="{{static_uri}}weblog/editor.js"></script>\n';

/** The menu item, and the stylesheets and the script of the pages that manage a blog. */
export function addChrome(plugin: Plugin): void {
  plugin.addMenuItem({
    menu: 'main',
    label: phrase('Blogs'),
    path: '/blogs',
    access: 'author',
    order: 45,
  });
  // An owner's own version of a page may do without the layout.
  plugin.addCallback('template_source.blog_layout', 3, (_callback, { template }) => {
    if (template.has('HEAD', 'STYLE')) template.append('HEAD', 'STYLE', stylesheet('blogs'));
  });
  plugin.addCallback('template_source.blog_editor', 3, (_callback, { template }) => {
    const styles = stylesheet('blogs') + stylesheet('tag-input');
    if (template.has('HEAD', 'STYLE')) template.append('HEAD', 'STYLE', styles);
    if (template.has('HEAD', 'SCRIPT')) template.append('HEAD', 'SCRIPT', EDITOR_SCRIPT);
  });
}

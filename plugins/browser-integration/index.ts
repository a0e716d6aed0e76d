import { definePlugin, phrase, product, type TemplateParams } from 'rubric-cms';
import { manifestMode } from './manifest.ts';
import { openSearchMode } from './opensearch.ts';
import { shareMode } from './share.ts';

declare module 'rubric-cms' {
  interface Templates {
    /** A part of the layout, which fires `template_source` only. */
    browser_links: TemplateParams;
  }
}

export default definePlugin({
  id: 'browser-integration',
  name: phrase('Browser integration'),
  description: phrase('Lets a phone share pages to this site, and a browser search it.'),
  version: product.version,
  cacheable: true,
  requires: ['rubric'],

  setup(plugin) {
    for (const mode of [manifestMode(plugin), shareMode, openSearchMode]) plugin.addRunMode(mode);
    plugin.addCallback('template_source.layout', 5, (_callback, { template }) => {
      template.append('HEAD', 'META', '<MT_INCLUDE name="browser_links">');
    });
  },
});

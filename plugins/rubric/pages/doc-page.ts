import { type App, notFound, type RunMode, translate } from 'rubric-cms';

declare module 'rubric-cms' {
  interface Templates {
    'doc/help': { bookmarklet: string };
  }
}

function bookmarklet({ site }: App): string {
  const form = JSON.stringify(site.urls.absolute('/post?when_done=close'));
  const fields =
    "'&uri='+encodeURIComponent(location.href)+'&title='+encodeURIComponent(document.title)" +
    "+'&description='+encodeURIComponent(String(getSelection()).slice(0,2000))";
  // A browser percent-decodes a javascript: link before it runs it.
  return `javascript:void(open(${form.replaceAll('%', '%25')}+${fields},'_blank','width=720,height=820'))`;
}

/** Any template in `doc/` is a page, so an owner adds one in `alt_tmpl/doc/`. */
function showDoc(app: App) {
  const name = `doc/${app.param('name') ?? 'help'}`;
  if (!app.site.templates.files.read(`${name}.hbs`, app.templateSearch)) return notFound();
  const page_title = name === 'doc/help' ? translate('Help') : app.param('name');
  return app.buildPage(name, { page_title, bookmarklet: bookmarklet(app) });
}

export const docMode: RunMode = {
  name: 'doc',
  paths: ['/doc{/:name}'],
  access: 'visitor',
  cacheable: true,
  methods: { GET: showDoc },
};

import { sql } from 'kysely';
import { translate } from '../l10n/translate.ts';
import type { TemplateParams } from '../templates/template-callbacks.ts';
import type { App } from '../web/app.ts';
import type { RunMode } from '../web/run-modes.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    home: TemplateParams;
    // These are parts of other templates, and so fire `template_source` only.
    layout: TemplateParams;
    admin_layout: TemplateParams;
    pager: TemplateParams;
    itemset_form: TemplateParams;
    plugin_actions: TemplateParams;
    account_fields: TemplateParams;
    password_fields: TemplateParams;
    settings_form: TemplateParams;
    log_table: TemplateParams;
    'email/footer': TemplateParams;
  }
}

async function checkHealth(app: App): Promise<string> {
  app.response.contentType = 'text/plain; charset=utf-8';
  app.response.setHeader('Cache-Control', 'no-store');
  try {
    await app.site.db.rows(sql`select 1 from schema_versions limit 1`);
    return 'ok\n';
  } catch (error) {
    app.site.logger.error({ err: error }, 'The health check failed.');
    app.response.code = 503;
    return 'unavailable\n';
  }
}

export const standardModes: RunMode[] = [
  // The front page until a plugin declares the path "/".
  {
    name: 'home',
    access: 'visitor',
    methods: { GET: (app) => app.buildPage('home', { page_title: translate('Welcome') }) },
  },
  {
    name: 'healthz',
    paths: ['/healthz'],
    access: 'anyone',
    session: false,
    methods: { GET: checkHealth },
  },
];

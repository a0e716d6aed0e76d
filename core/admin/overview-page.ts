import { translate } from '../l10n/translate.ts';
import { searchLog } from '../log/log-search.ts';
import { type Finding, runHealthChecks } from '../operations/health-checks.ts';
import { PluginLoader } from '../plugins/plugin-loader.ts';
import { product } from '../site/product.ts';
import type { App } from '../web/app.ts';
import type { RunMode } from '../web/run-modes.ts';
import { presentRecord } from './log-records.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    /** Plugins may add to both lists. */
    overview: { figures: { label: string; value: number }[]; findings: Finding[] };
  }
}

const RECENT_RECORDS = 8;

async function showOverview(app: App) {
  const { site } = app;
  const recent = await searchLog(site.db, {}, RECENT_RECORDS);
  const checks = await runHealthChecks(site, { quickOnly: true });
  return app.buildPage('overview', {
    page_title: translate('Overview'),
    findings: checks.flatMap((check) => check.findings),
    figures: [
      { label: translate('Users'), value: await site.users.count() },
      { label: translate('Plugins'), value: site.instanceOf(PluginLoader).loaded.length },
      { label: translate('Languages'), value: site.languages.all().length },
    ],
    records: recent.map((record) => presentRecord(site, record)),
    system: {
      version: product.version,
      api: product.apiVersion,
      schema: await site.schemaVersion(),
      database: site.db.dialect.name,
      node: process.versions.node,
      folder: site.dir,
    },
  });
}

export const overviewMode: RunMode = {
  name: 'overview',
  access: 'admin',
  methods: { GET: showOverview },
};

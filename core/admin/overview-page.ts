import { relative } from 'node:path';
import { translate } from '../l10n/translate.ts';
import { searchLog } from '../log/log-search.ts';
import { PluginLoader } from '../plugins/plugin-loader.ts';
import { product } from '../site/product.ts';
import type { Rubric } from '../site/rubric.ts';
import type { App } from '../web/app.ts';
import { loginMethods } from '../web/login-methods.ts';
import type { RunMode } from '../web/run-modes.ts';
import { presentRecord } from './log-records.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    /** Plugins may add to both lists. */
    overview: { figures: { label: string; value: number }[]; warnings: string[] };
  }
}

const RECENT_RECORDS = 8;

function warningsAbout(site: Rubric): string[] {
  const { config, languages } = site;
  const { records } = site.instanceOf(PluginLoader);
  const warnings = records
    .filter((record) => record.problem)
    .map(({ id, problem = [''] }) =>
      translate('The plugin “[_1]” could not be loaded: [_2]', id, translate(...problem)),
    );
  if (records.some(({ state }) => state === 'skipped')) {
    warnings.push(translate('The site runs in safe mode, with the bundled plugins only.'));
  }
  for (const { file, message, detail } of languages.problems) {
    warnings.push(`${relative(site.dir, file)}: ${translate(message, detail)}`);
  }
  if (!site.registry(loginMethods).get(config.login_method)) {
    warnings.push(translate('No plugin provides the login method “[_1]”.', config.login_method));
  }
  if (!config.uri_root) {
    warnings.push(
      translate('uri_root is not set, so mail and feeds link to [_1].', site.urls.origin),
    );
  }
  if (!config.smtp_server) {
    warnings.push(translate('smtp_server is not set, so mail is written to files in data/mail.'));
  }
  return warnings;
}

async function showOverview(app: App) {
  const { site } = app;
  const recent = await searchLog(site.db, {}, RECENT_RECORDS);
  return app.buildPage('overview', {
    page_title: translate('Overview'),
    warnings: warningsAbout(site),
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

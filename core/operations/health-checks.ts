import { accessSync, constants, readdirSync, statfsSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { messageOf } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { translate } from '../l10n/translate.ts';
import { PluginLoader } from '../plugins/plugin-loader.ts';
import { ExtensionPoint } from '../registries/registry.ts';
import type { Rubric } from '../site/rubric.ts';
import { loginMethods } from '../web/login-methods.ts';

/** Its message is translated, and says how to put the matter right. */
export interface Finding {
  level: 'warning' | 'error';
  message: string;
}

/** Something that `rubric doctor` examines. */
export interface HealthCheck {
  /** A phrase. */
  label: string;
  /** Quick checks are also run for the administration's overview. */
  isQuick?: boolean;
  run(site: Rubric): Finding[] | Promise<Finding[]>;
}

export const healthChecks = new ExtensionPoint<HealthCheck>('health check');

const LOW_DISK_BYTES = 200 * 1024 ** 2;

function warning(message: string): Finding {
  return { level: 'warning', message };
}

function fault(message: string): Finding {
  return { level: 'error', message };
}

async function checkConfiguration(site: Rubric): Promise<Finding[]> {
  const { config, urls, users } = site;
  const findings: Finding[] = [];
  if (!config.uri_root) {
    findings.push(
      warning(translate('uri_root is not set, so mail and feeds link to [_1].', urls.origin)),
    );
  } else if (urls.isSecure && config.trusted_proxies.length === 0) {
    findings.push(
      warning(
        translate(
          'Add your proxy to trusted_proxies, or all visitors share its address and its rate limits.',
        ),
      ),
    );
  }
  if (!config.smtp_server) {
    findings.push(
      warning(translate('smtp_server is not set, so mail is written to files in data/mail.')),
    );
  }
  if (!site.registry(loginMethods).get(config.login_method)) {
    findings.push(
      fault(
        translate(
          'No plugin provides the login method “[_1]”. Turn it on, or change login_method.',
          config.login_method,
        ),
      ),
    );
  }
  if ((await users.countAdmins()) === 0) {
    findings.push(
      warning(
        translate(
          'There is no administrator. Start the server and follow the link that it prints.',
        ),
      ),
    );
  }
  return findings;
}

function checkFiles({ dataDir, configFile, settings }: Rubric): Finding[] {
  const findings: Finding[] = [];
  const holdsSecret = settings
    .all()
    .some(({ key, meta }) => meta.secret && settings.sourceOf(key) === 'file');
  for (const path of [dataDir, join(dataDir, 'secret.key'), ...(holdsSecret ? [configFile] : [])]) {
    const isExposed = process.platform !== 'win32' && (statSync(path).mode & 0o066) !== 0;
    if (isExposed)
      findings.push(fault(translate('Other users can read [_1]. Run: chmod go-rw [_1]', path)));
  }
  for (const path of [dataDir, ...readdirSync(dataDir).map((name) => join(dataDir, name))]) {
    if (!isWritable(path))
      findings.push(
        fault(translate('[_1] cannot be written. Give it to the user who runs Rubric.', path)),
      );
  }
  const { bavail, bsize } = statfsSync(dataDir);
  if (bavail * bsize < LOW_DISK_BYTES) {
    findings.push(warning(translate('The disk of [_1] is nearly full. Make room on it.', dataDir)));
  }
  return findings;
}

function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOENT';
  }
}

function checkPlugins(site: Rubric): Finding[] {
  const { records } = site.instanceOf(PluginLoader);
  const findings = records.flatMap(({ id, problem }) =>
    problem
      ? fault(
          translate(
            'The plugin “[_1]” could not be loaded. Mend it or turn it off: [_2]',
            id,
            translate(...problem),
          ),
        )
      : [],
  );
  if (records.some(({ state }) => state === 'skipped')) {
    findings.push(warning(translate('The site runs in safe mode, with the bundled plugins only.')));
  }
  for (const { file, message, detail } of site.languages.problems) {
    findings.push(warning(`${relative(site.dir, file)}: ${translate(message, detail)}`));
  }
  return findings;
}

async function checkDatabase({ db }: Rubric): Promise<Finding[]> {
  const damage = await db.engine.check();
  return damage.map((detail) =>
    fault(translate('The database is damaged. Restore a backup. ([_1])', detail)),
  );
}

async function checkMail({ mail }: Rubric): Promise<Finding[]> {
  try {
    await mail.verify();
    return [];
  } catch (error) {
    return [
      fault(
        translate('The mail server does not answer. Check smtp_server. ([_1])', messageOf(error)),
      ),
    ];
  }
}

async function checkJobs({ jobs }: Rubric): Promise<Finding[]> {
  const { failing } = await jobs.count();
  return failing === 0
    ? []
    : [warning(translate('[quant,_1,job has,jobs have] failed. See the Tasks page.', failing))];
}

export const standardHealthChecks: Record<string, HealthCheck> = {
  configuration: { label: phrase('Configuration'), isQuick: true, run: checkConfiguration },
  files: { label: phrase('Files and permissions'), isQuick: true, run: checkFiles },
  plugins: { label: phrase('Plugins'), isQuick: true, run: checkPlugins },
  database: { label: phrase('Database'), run: checkDatabase },
  mail: { label: phrase('Mail'), run: checkMail },
  jobs: { label: phrase('Waiting jobs'), isQuick: true, run: checkJobs },
};

/** A check that throws is a finding too. */
export async function runHealthChecks(site: Rubric, { quickOnly = false } = {}) {
  const results: { key: string; label: string; findings: Finding[] }[] = [];
  for (const { key, item: check } of site.registry(healthChecks).entries()) {
    if (quickOnly && !check.isQuick) continue;
    const findings = await Promise.resolve(site)
      .then(check.run)
      .catch((error) => [fault(messageOf(error))]);
    results.push({ key, label: translate(check.label), findings });
  }
  return results;
}

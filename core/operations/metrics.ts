import { failure, notFound, type Result } from '../errors/failure.ts';
import { PluginLoader } from '../plugins/plugin-loader.ts';
import type { Rubric } from '../site/rubric.ts';
import { tokensMatch } from '../storage/secrets.ts';
import { type App, MainApp } from '../web/app.ts';

const DURATION_BUCKETS = [0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5];

let processMetrics: import('prom-client').Registry | undefined;

/** Serves this process's figures to Prometheus at `/metrics`, if `metrics_token` is set. */
export async function addMetrics(site: Rubric): Promise<void> {
  const token = site.config.metrics_token;
  const read = token === undefined ? undefined : await collectMetrics(site);

  async function sendMetrics(app: App): Promise<Result<string>> {
    if (!token || !read) return notFound();
    if (!tokensMatch(app.request.getHeader('authorization') ?? '', `Bearer ${token}`)) {
      return failure('This page needs a valid token.').withStatus(401);
    }
    app.response.contentType = 'text/plain; version=0.0.4; charset=utf-8';
    return read();
  }
  site.instanceOf(MainApp).addMethods({
    name: 'metrics',
    paths: ['/metrics'],
    access: 'anyone',
    session: false,
    methods: { GET: sendMetrics },
  });
}

async function collectMetrics(site: Rubric): Promise<() => Promise<string>> {
  const { collectDefaultMetrics, Gauge, Histogram, Registry } = await import('prom-client');
  if (!processMetrics) {
    processMetrics = new Registry();
    collectDefaultMetrics({ register: processMetrics });
  }
  const registry = new Registry();
  const metric = <Label extends string>(name: string, help: string, ...labelNames: Label[]) => ({
    name: `rubric_${name}`,
    help,
    labelNames,
    registers: [registry],
  });

  const requests = new Histogram({
    ...metric('request_duration_seconds', 'Time taken to answer a request.', 'mode', 'status'),
    buckets: DURATION_BUCKETS,
  });
  const jobs = new Gauge(metric('jobs', 'Stored jobs.', 'state'));
  const plugins = new Gauge(metric('plugins_failed', 'Plugins that could not be loaded.'));
  const errors = new Gauge(
    metric('callback_errors', 'Errors in callbacks since the start.', 'plugin'),
  );
  site.events.on('answered', ({ mode, status, milliseconds }) =>
    requests.observe({ mode, status }, milliseconds / 1000),
  );

  const all = Registry.merge([processMetrics, registry]);
  return async () => {
    for (const [state, count] of Object.entries(await site.jobs.count()))
      jobs.set({ state }, count);
    plugins.set(
      site.instanceOf(PluginLoader).records.filter(({ state }) => state === 'failed').length,
    );
    errors.reset();
    for (const { plugin, stats } of site.callbacks.all()) errors.inc({ plugin }, stats.errors);
    return all.metrics();
  };
}

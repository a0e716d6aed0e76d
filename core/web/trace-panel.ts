import { currentTrace, debugMode } from '../context/trace.ts';
import type { TemplateParams } from '../templates/template-callbacks.ts';
import type { Exchange } from './exchange.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    trace_panel: TemplateParams;
  }
}

/** In debug mode, adds what the request did to the foot of an administrator's page. */
export async function addTracePanel({ app, user, response }: Exchange): Promise<void> {
  const { body } = response;
  if (user?.role !== 'admin') return;
  if (!response.isHtml || typeof body !== 'string' || !body.includes('</body>')) return;

  const trace = currentTrace.get();
  // With debug mode off, a block under `withDebugMode` may still have left something.
  if (debugMode.get() === 0 && Object.values(trace).every((items) => items.length === 0)) return;
  const queries = trace.queries.map((query) => ({
    ...query,
    milliseconds: query.milliseconds.toFixed(2),
  }));
  const panel = await debugMode.with(0, () =>
    app.site.templates.build('trace_panel', { ...trace, queries }, { wildcards: false }),
  );
  const end = body.lastIndexOf('</body>');
  response.body = body.slice(0, end) + panel + body.slice(end);
}

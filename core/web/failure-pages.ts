import { type Failure, failed, failure, failureIn, messageOf } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { translate } from '../l10n/translate.ts';
import { KERNEL } from '../registries/registry.ts';
import { isSecretName } from './dump.ts';
import type { Exchange } from './exchange.ts';
import { isCrossOrigin } from './magic-tokens.ts';
import type { Body } from './response.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    error: { status: number; message: string };
  }
}

const PLUMBING_FIELDS = /^(_|id$|return_args$|then_goto$|submit$|action_name$)/;

/** Logs an exception. The visitor learns nothing of it but that it happened. */
export async function failureFor({ app, mode }: Exchange, error: unknown): Promise<Failure> {
  const carried = failureIn(error);
  // Such a trouble is the database's, so the activity log could not take it.
  if (carried && carried.status >= 500) app.site.logger.error({ err: error }, carried.message);
  if (carried) return carried;
  await app.site.activity.addProblem({
    category: 'request',
    message: phrase('The mode “[_1]” of “[_2]” failed: [_3]'),
    params: [mode?.name ?? '', app.modes.ownerOf(mode?.name ?? '') ?? KERNEL, messageOf(error)],
    error,
  });
  return failure('Something went wrong on the server. The activity log says what.').withStatus(500);
}

/** Shows a refused form again, with the message and what was typed, or else the error page. */
export async function showRefusal(exchange: Exchange, refusal: Failure): Promise<Body> {
  const { app, mode, request, response, session } = exchange;
  const showForm = mode?.methods.GET;
  const isForm = request.method === 'POST' && session.isStored && !mode?.showError;
  if (!showForm || !isForm || refusal.status === 404 || isCrossOrigin(exchange)) {
    return showError(exchange, refusal);
  }
  exchange.failure = refusal;
  exchange.breadcrumbs.length = 0;
  response.reset();
  const page = await showForm(app);
  if (failed(page) || response.headerType === 'redirect') return showError(exchange, refusal);
  response.code = refusal.status;
  return page;
}

/** Never throws: if even the error page is broken, the message goes out as plain text. */
export async function showError(exchange: Exchange, cause: Failure): Promise<Body> {
  const { response } = exchange;
  exchange.failure = cause;
  response.reset();
  response.code = cause.status;
  try {
    return await buildErrorBody(exchange, cause);
  } catch (error) {
    await failureFor(exchange, error);
    response.contentType = 'text/plain; charset=utf-8';
    return `${cause.message}\n`;
  }
}

async function buildErrorBody(exchange: Exchange, cause: Failure): Promise<Body> {
  const { app, mode, request } = exchange;
  if (mode?.showError) return mode.showError(app, cause);
  const custom = await app.modes.get(app.errorMode ?? '')?.methods.GET?.(app);
  if (custom !== undefined && !failed(custom)) return custom;
  if (request.query.get('format') === 'json') return app.json({ error: cause.message });

  return app.buildPage('error', {
    page_title: titleFor(cause.status),
    status: cause.status,
    message: cause.message,
    error_message: undefined,
    typed_fields: typedFields(exchange),
    offer_login: !exchange.user && cause.status === 403,
  });
}

/** What was typed into a form that cannot be shown again, so that it can at least be copied. */
function typedFields(exchange: Exchange): { name: string; value: string }[] {
  if (isCrossOrigin(exchange)) return [];
  return [...exchange.request.form]
    .filter(([name, value]) => value !== '' && !isSecretName(name) && !PLUMBING_FIELDS.test(name))
    .map(([name, value]) => ({ name, value }));
}

function titleFor(status: number): string {
  if (status === 404) return translate('Not found');
  if (status === 401 || status === 403) return translate('Not allowed');
  return status >= 500 ? translate('Server error') : translate('That did not work');
}

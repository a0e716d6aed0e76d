import { canLogIn } from '../accounts/user.ts';
import { runningApps } from '../callbacks/callback.ts';
import type { CallbackRegistry } from '../callbacks/callback-registry.ts';
import { type Failure, failed, failure, notFound } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { currentLanguage, currentTimeZone } from '../l10n/translate.ts';
import { currentActor } from '../log/activity-log.ts';
import { type App, lineageOf } from './app.ts';
import type { Exchange } from './exchange.ts';
import { failureFor, showError, showRefusal } from './failure-pages.ts';
import { identifyUser } from './login-methods.ts';
import { checkMagicToken } from './magic-tokens.ts';
import type { Body } from './response.ts';
import type { Method, ModeHandler, RunMode } from './run-modes.ts';
import { addTracePanel } from './trace-panel.ts';

declare module '../callbacks/names.ts' {
  interface Callbacks {
    init_request: { app: App };
    prerun: { app: App; mode: string };
    postrun: { app: App; body: Body };
    teardown: { app: App };
  }
}

export function declareLifecycleCallbacks(callbacks: CallbackRegistry): void {
  const points = {
    init_request: phrase('At the start of a request, before the user is known.'),
    prerun: phrase('Before a run mode, once access is granted. Handlers may choose another mode.'),
    postrun: phrase('After a run mode that did not throw. Handlers may change the body.'),
    teardown: phrase('At the end of a request, whatever happened.'),
  };
  for (const [event, description] of Object.entries(points)) {
    callbacks.newHook(event, { description, filter: event === 'prerun' });
  }
}

/** Init request, authenticate, prerun, run mode, postrun, teardown. */
export async function runLifecycle(exchange: Exchange): Promise<void> {
  const { app, request, response } = exchange;
  runningApps.set(lineageOf(app));
  currentActor.set({ ip: request.remoteIp });
  chooseLanguage(exchange);

  try {
    await app.initRequest();
    await app.site.callbacks.run('init_request', { app });
    await respond(exchange);
    await addTracePanel(exchange);
  } catch (error) {
    response.body = await showError(exchange, await failureFor(exchange, error));
  }
  response.send();
  await tearDown(exchange);
}

async function respond(exchange: Exchange): Promise<void> {
  const { app, response } = exchange;
  const turnedAway =
    (await authenticate(exchange)) ?? (await admit(exchange)) ?? (await preRun(exchange));
  if (turnedAway !== undefined) {
    response.body = turnedAway;
    return;
  }

  exchange.phase = 'run';
  const result = await (handlerFor(exchange) as ModeHandler)(app);
  response.body = failed(result) ? await showRefusal(exchange, result) : (result ?? '');

  exchange.phase = 'postrun';
  await app.postRun();
  await app.site.callbacks.run('postrun', {
    app,
    get body() {
      return response.body;
    },
  });
}

/** This and the next two steps give the body that turns the request away, or nothing to go on. */
async function authenticate(exchange: Exchange): Promise<Body | undefined> {
  const { app, mode, request, session } = exchange;
  if (!mode?.authenticate && !session.isStored) return undefined;
  const user = mode?.authenticate ? await mode.authenticate(app) : await identifyUser(app);
  if (failed(user)) return showError(exchange, user);
  if (!user || !canLogIn(user)) return undefined;

  exchange.user = user;
  currentActor.set({ ip: request.remoteIp, username: user.name });
  if (user.timeZone) currentTimeZone.set(user.timeZone);
  chooseLanguage(exchange);
  return undefined;
}

async function admit(exchange: Exchange): Promise<Body | undefined> {
  const { app, mode, request, session, user } = exchange;
  if (!mode) return showError(exchange, notFound());
  if (!handlerFor(exchange)) return refuseMethod(exchange, mode);
  if (!user && (app.requiresLogin || !app.can(mode.access))) return askToLogIn(exchange);
  if (user && !(app.can(mode.access) && (await app.isAuthorized(user)))) {
    return showError(exchange, failure('Your account may not do this.').withStatus(403));
  }

  await request.readBody(mode.maxBodySize ?? app.site.config.max_request_size);
  const needsToken = !request.isSafe && session.isStored;
  const refusal = request.fault ?? (needsToken ? checkMagicToken(exchange) : undefined);
  return refusal && showRefusal(exchange, refusal);
}

async function preRun(exchange: Exchange): Promise<Body | undefined> {
  const { app, mode } = exchange;
  exchange.phase = 'prerun';
  await app.preRun();
  const verdict = await app.site.callbacks.run('prerun', { app, mode: exchange.mode?.name ?? '' });
  if (failed(verdict)) return showError(exchange, forbidden(verdict));
  return exchange.mode === mode ? undefined : admit(exchange);
}

async function tearDown(exchange: Exchange): Promise<void> {
  const { app } = exchange;
  exchange.phase = 'teardown';
  try {
    await app.takedown();
  } catch (error) {
    await failureFor(exchange, error);
  }
  await app.site.callbacks.run('teardown', { app });
}

function handlerFor({ mode, request }: Exchange): ModeHandler | undefined {
  return mode?.methods[(request.method === 'HEAD' ? 'GET' : request.method) as Method];
}

function chooseLanguage({ app, request, user }: Exchange): void {
  const { languages, config } = app.site;
  const wishes = [user?.language, ...request.acceptedLanguages, config.default_language];
  currentLanguage.set(languages.choose(...wishes));
}

function forbidden(veto: Failure): Failure {
  return veto.status === 400 ? veto.withStatus(403) : veto;
}

async function refuseMethod(exchange: Exchange, mode: RunMode): Promise<Body> {
  const refusal = failure('This page does not take [_1] requests.', exchange.request.method);
  const body = await showError(exchange, refusal.withStatus(405));
  exchange.response.setHeader('Allow', Object.keys(mode.methods).join(', '));
  return body;
}

/** A form that was sent is not redirected, because that would lose what was typed. */
function askToLogIn(exchange: Exchange): Body | Promise<Body> {
  const { app, request, session } = exchange;
  if (request.isSafe && session.isStored) {
    return app.redirect(app.site.urls.to('/login', { then_goto: app.currentUri }));
  }
  const status = session.isStored ? 403 : 401;
  return showError(exchange, failure('Log in to continue.').withStatus(status));
}

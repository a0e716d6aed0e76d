// A parameter that cannot be understood is thrown, and answered with status 400.

import { type App, FailureError, failure } from 'rubric-cms';
import { parseTime } from 'rubric-cms/plugins/transfer';

function invalid(name: string, text: string): FailureError {
  const quoted = text.slice(0, 60).toWellFormed();
  return new FailureError(failure('“[_2]” is not a valid value for [_1].', name, quoted));
}

/** Spaces or commas separate them, and some clients repeat the parameter. */
export function wordsParam(app: App, name: string): string[] {
  return app.request.params(name).flatMap((value) => value.match(/[^\s,]+/g) ?? []);
}

export function timeParam(app: App, name: string): number | undefined {
  const text = app.param(name);
  if (!text) return undefined;
  const time = parseTime(text);
  if (time === undefined) throw invalid(name, text);
  return time;
}

export function countParam(app: App, name: string): number | undefined {
  const text = app.param(name);
  if (!text) return undefined;
  if (!/^\d{1,15}$/.test(text)) throw invalid(name, text);
  return Number(text);
}

/** `feed:` is how old browsers wrote the address of a feed. */
export function urlParam(app: App): string {
  const url = app.param('url')?.trim() ?? '';
  return url.replace(/^feed:(?=https?:)/i, '').replace(/^feed:/i, 'http:');
}

// The plugin API. What is exported here keeps working in every later release.

// The libraries that plugins declare things with, so that a site's plugin needs no node_modules.
export { defineEntity, type InferEntity, p } from '@mikro-orm/sqlite';
export {
  type ColumnDefinitionBuilder,
  type Generated,
  type Kysely,
  type RawBuilder,
  sql,
} from 'kysely';
export { z } from 'zod';

export { Authenticator, logIn } from './account-pages/login.ts';
export type { Credential } from './accounts/passwords.ts';
export type { RateLimit } from './accounts/rate-limits.ts';
export { canLogIn, type Role, type User } from './accounts/user.ts';
export type { NewUser, UserChanges } from './accounts/users.ts';
export { isEmail, isUserName } from './accounts/validation.ts';
export { AdminApp } from './admin/admin-app.ts';
export { IsolatedProcess, ProcessEndedError } from './background/isolated-process.ts';
export type { JobHandler, Jobs } from './background/jobs.ts';
export { withLock } from './background/locks.ts';
export type { Task } from './background/tasks.ts';
export type { Callback, Handler } from './callbacks/callback.ts';
export type { CallbackPoint } from './callbacks/callback-registry.ts';
export type { CallbackName, Callbacks, PayloadOf } from './callbacks/names.ts';
export type { StoredObjects, Unsaved } from './callbacks/objects.ts';
export { findConfig } from './config/config-file.ts';
export type { Config } from './config/kernel-settings.ts';
export type { Setting, SettingsOf, SettingsShape } from './config/setting.ts';
export { DAY, HOUR, isoTime, MINUTE, now } from './context/clock.ts';
export { ScopedValue } from './context/scope.ts';
export { DebugMode, trace, withDebugMode } from './context/trace.ts';
export { ErrorHandler } from './errors/error-handler.ts';
export {
  Failure,
  FailureError,
  failed,
  failure,
  messageOf,
  notFound,
  orThrow,
  type Result,
} from './errors/failure.ts';
export {
  ABSTAIN,
  type Feedback,
  type JunkFilter,
  JunkJudge,
  type JunkVerdict,
  type JunkVote,
} from './junk/junk-filters.ts';
export type { DateStyle, Language } from './l10n/language.ts';
export { type PhraseParam, phrase } from './l10n/phrases.ts';
export {
  currentLanguage,
  currentTimeZone,
  formatDate,
  formatNumber,
  isTimeZone,
  translate,
} from './l10n/translate.ts';
export { lazyPackage } from './loading/lazy-package.ts';
export type { LogClass, LogEvent, LogLevel, LogRecord } from './log/activity-log.ts';
export { type Finding, type HealthCheck, healthChecks } from './operations/health-checks.ts';
export type { HttpRequest, HttpResponse } from './outbound/http-client.ts';
export { Pinger, type TrackBack, type UpdatePing } from './pings/pinger.ts';
export {
  type RpcCall,
  type RpcValue,
  readRpcCall,
  readRpcDate,
  writeRpcFault,
  writeRpcResponse,
} from './pings/xml-rpc.ts';
export type { Command, CommandContext } from './plugins/commands.ts';
export {
  definePlugin,
  isPluginId,
  keyPrefix,
  type PluginDefinition,
} from './plugins/definition.ts';
export type { Plugin } from './plugins/plugin.ts';
export { PluginLoader, type PluginRecord } from './plugins/plugin-loader.ts';
export { pluginProjectFiles } from './plugins/scaffold.ts';
export { FormatThread } from './publishing/format-thread.ts';
export {
  type BuildReport,
  type Edition,
  EVERYTHING,
  type Page,
  type ProgressListener,
  type PublicationKind,
  publicationKinds,
} from './publishing/publication.ts';
export { type PublicationStatus, Publisher } from './publishing/publisher.ts';
export { ExtensionPoint, type Registry } from './registries/registry.ts';
export { type OpenOptions, openSite } from './server/open-site.ts';
export { type ServeOptions, SiteServer } from './server/site-server.ts';
export { product } from './site/product.ts';
export { Rubric } from './site/rubric.ts';
export { Service } from './site/service.ts';
export { type QueryArgs, queryString } from './site/urls.ts';
export { inBatches, ROWS_PER_INSERT } from './storage/batches.ts';
export { insertAll } from './storage/bulk-insert.ts';
export type { Database } from './storage/database.ts';
export type { Dialect, SortedRuns, SubstringIndex } from './storage/dialect.ts';
export { limitTo } from './storage/limits.ts';
export type { Migration } from './storage/migrations.ts';
export { hashToken, randomToken, tokensMatch } from './storage/secrets.ts';
export { type SafeHtml, safeHtml, type TemplateHelper } from './templates/helpers.ts';
export { tmplAppend, tmplPrepend, tmplReplace, tmplSelect } from './templates/markers.ts';
export type { TemplateParams, Templates } from './templates/template-callbacks.ts';
export type { BuildOptions, LoadedTemplate } from './templates/template-engine.ts';
export { findFile } from './templates/template-files.ts';
export type { TemplateSource } from './templates/template-source.ts';
export { type CsvCell, toCsv } from './text/csv.ts';
export { escapeHtml, escapeXml, singleLine } from './text/escape.ts';
export { foldAccents, foldCase, normalizeText } from './text/fold.ts';
export { type XmlElement, xml } from './text/xml.ts';
export { sanitizeHtml } from './text-filters/sanitize.ts';
export { PLAIN_TEXT, type TextFilter } from './text-filters/text-filters.ts';
export type { Access } from './web/access.ts';
export { App, applications, MainApp } from './web/app.ts';
export { dump, dumpHtml } from './web/dump.ts';
export { currentApp } from './web/exchange.ts';
export { decodePercent } from './web/form-data.ts';
export {
  type Itemset,
  type ItemsetAction,
  type ItemsetType,
  itemsetActionsFor,
} from './web/itemset-actions.ts';
export type { LoginMethod } from './web/login-methods.ts';
export type { MenuItem } from './web/menus.ts';
export { currentUriWith, type Pager, pagerFor } from './web/paging.ts';
export { type PluginAction, pluginActionLinks } from './web/plugin-actions.ts';
export type { WebRequest } from './web/request.ts';
export type { Body, WebResponse } from './web/response.ts';
export type { ModeHandler, ModeParam, RunMode } from './web/run-modes.ts';
export type { WebSession } from './web/session.ts';

import ipaddr from 'ipaddr.js';
import { z } from 'zod';
import { canonicalTag } from '../l10n/locale-files.ts';
import { phrase } from '../l10n/phrases.ts';
import { isTimeZone } from '../l10n/translate.ts';
import { isPostgresUrl } from '../storage/open-engine.ts';
import type { SettingsOf } from './setting.ts';

const fileOnly = { fileOnly: true };

function isWebAddress(text: string): boolean {
  return /^https?:$/.test(URL.parse(text)?.protocol ?? '');
}

const webAddress = z
  .string()
  .refine(isWebAddress, phrase('It must be an address that starts with http:// or https://.'));

const addressRange = z
  .string()
  .refine(
    (text) => text === 'loopback' || ipaddr.isValid(text) || ipaddr.isValidCIDR(text),
    phrase('It must list IP addresses, or ranges such as 10.0.0.0/8.'),
  );

const siteSettings = {
  basename: z
    .string()
    .trim()
    .min(1)
    .max(100)
    .default('Rubric')
    .meta({ title: phrase('Site name') }),
  default_language: z
    .string()
    .refine(canonicalTag, phrase('It must be a language tag, such as en or pt-BR.'))
    .default('en')
    .meta({
      title: phrase('Default language'),
      description: phrase('For visitors whose browser asks for no language that the site has.'),
    }),
  time_zone: z
    .string()
    .refine(isTimeZone, phrase('It must be a time zone, such as Europe/Paris.'))
    .default('UTC')
    .meta({ title: phrase('Default time zone') }),
  private_system: z
    .boolean()
    .default(false)
    .meta({
      title: phrase('Private site'),
      description: phrase('Visitors must log in before they see anything.'),
    }),
  registration_closed: z
    .boolean()
    .default(true)
    .meta({
      title: phrase('Registration is closed'),
      description: phrase('Only administrators can add accounts.'),
    }),
  skip_newuser_verification: z
    .boolean()
    .default(false)
    .meta({ title: phrase('New accounts need not confirm their email address') }),
  email_from: z
    .string()
    .regex(/^[^\r\n]+@[^\r\n]+$/, phrase('It must be an email address.'))
    .default('rubric@localhost')
    .meta({ title: phrase('Sender of mail') }),
  css_href: z
    .string()
    .refine(
      (text) => isWebAddress(text) || /^\/(?![/\\])/.test(text),
      phrase('It must be a web address, or a path that starts with a slash.'),
    )
    .optional()
    .meta({
      title: phrase('Stylesheet address'),
      description: phrase('Replaces the built-in stylesheet.'),
    }),
  log_retention_days: z
    .int()
    .min(0)
    .default(90)
    .meta({
      title: phrase('Days to keep the activity log'),
      description: phrase('0 keeps it for ever.'),
    }),
  backups_kept: z
    .int()
    .min(0)
    .default(0)
    .meta({
      title: phrase('Daily backups to keep'),
      description: phrase('0 makes none.'),
    }),
  debug_mode: z
    .int()
    .min(0)
    .max(255)
    .default(0)
    .meta({
      title: phrase('Debug mode'),
      description: phrase(
        'The sum of: 1 messages, 2 stack traces, 4 queries, 8 slow templates, 128 requests.',
      ),
    }),
};

const serverSettings = {
  host: z.string().min(1).default('127.0.0.1').meta(fileOnly),
  port: z.int().min(0).max(65_535).default(8080).meta(fileOnly),
  uri_root: webAddress
    .refine((text) => !/[?#]/.test(text), phrase('It must have no query or fragment.'))
    .optional()
    .meta(fileOnly),
  database_url: z
    .string()
    .refine(isPostgresUrl, phrase('It must be an address that starts with postgres://.'))
    .optional()
    .meta({ ...fileOnly, secret: true }),
  database_timeout: z.number().positive().max(3600).default(15).meta(fileOnly),
  metrics_token: z
    .string()
    .min(16)
    .optional()
    .meta({ ...fileOnly, secret: true }),
  trusted_proxies: z.array(addressRange).default([]).meta(fileOnly),
  remote_user_header: z
    .string()
    .regex(/^[\w-]+$/)
    .optional()
    .meta(fileOnly),
  login_method: z.string().default('password').meta(fileOnly),
  password_cost: z.int().min(4).max(20).default(14).meta(fileOnly),
  smtp_server: z
    .string()
    .refine(
      (text) => /^(smtps?:\/\/)?[^\s/]/.test(text) && URL.canParse(smtpUrl(text)),
      phrase('It must be a host name, or an address that starts with smtp:// or smtps://.'),
    )
    .optional()
    .meta({ ...fileOnly, secret: true }),
  max_request_size: z.int().min(1024).default(2_097_152).meta(fileOnly),
  backup_path: z.string().min(1).optional().meta(fileOnly),
  template_path: z.string().optional().meta(fileOnly),
  alt_template_path: z.string().default('alt_tmpl').meta(fileOnly),
  plugins: z.array(z.string().min(1)).default([]).meta(fileOnly),
  callback_timeout: z.number().positive().max(3600).default(10).meta(fileOnly),
  log_level: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info').meta(fileOnly),
};

const outboundSettings = {
  outbound_http: z.boolean().default(true).meta(fileOnly),
  http_timeout: z.number().positive().max(3600).default(15).meta(fileOnly),
  http_max_size: z.int().positive().default(5_242_880).meta(fileOnly),
  http_allowed_hosts: z.array(z.string()).default([]).meta(fileOnly),
  http_proxy: webAddress.optional().meta({ ...fileOnly, secret: true }),
  http_no_proxy: z.array(z.string()).default([]).meta(fileOnly),
  http_interface: z.string().refine(ipaddr.isValid).optional().meta(fileOnly),
};

export const kernelSettings = { ...siteSettings, ...serverSettings, ...outboundSettings };

export type Config = SettingsOf<typeof kernelSettings>;

/** `smtp_server` may be a bare `host` or `host:port`, as in the Perl Rubric. */
export function smtpUrl(server: string): string {
  if (/^smtps?:\/\//.test(server)) return server;
  return /:\d+$/.test(server) ? `smtp://${server}` : `smtp://${server}:25`;
}

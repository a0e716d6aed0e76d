import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { JobQueue } from '../background/jobs.ts';
import { type Config, smtpUrl } from '../config/kernel-settings.ts';
import type { Language } from '../l10n/language.ts';
import { currentLanguage } from '../l10n/translate.ts';
import { randomToken, type Secrets } from '../storage/secrets.ts';
import type { TemplateParams } from '../templates/template-callbacks.ts';
import type { TemplateEngine } from '../templates/template-engine.ts';
import { singleLine } from '../text/escape.ts';

declare module '../background/jobs.ts' {
  interface Jobs {
    /** An encrypted `Message`: mail carries codes, which are never stored readable. */
    mail: string;
  }
}

export interface Email {
  subject: string;
  text: string;
}

interface Message extends Email {
  to: string;
}

export interface MailRequest {
  to: string;
  /** The name of a template in `email/`. Its first line is the subject. */
  template: string;
  params?: TemplateParams;
  /** The default is the language of the request in hand. */
  language?: Language;
}

interface Dependencies {
  config: Config;
  templates: TemplateEngine;
  jobs: JobQueue;
  secrets: Secrets;
  /** Where mail goes when there is no SMTP server. */
  outbox: string;
  /** The parameters that every mail template gets. */
  standardParams(): TemplateParams;
}

const SMTP_TIMEOUT_MS = 30_000;

async function smtpTransport(server: string) {
  const { createTransport } = await import('nodemailer');
  const timeouts = { connectionTimeout: SMTP_TIMEOUT_MS, socketTimeout: SMTP_TIMEOUT_MS };
  return createTransport({ url: smtpUrl(server), ...timeouts });
}

/** Builds mail from templates and sends it in the background. */
export class Mailer {
  readonly #services: Dependencies;

  constructor(services: Dependencies) {
    this.#services = services;
    services.jobs.handlers.add('mail', {
      run: (sealed: string) => this.#deliver(JSON.parse(services.secrets.unseal(sealed))),
    });
  }

  async buildEmail(template: string, params: TemplateParams = {}): Promise<Email> {
    const { templates, standardParams } = this.#services;
    const allParams = { ...standardParams(), ...params };
    const options = { format: 'text', wildcards: false } as const;
    const output = await templates.build(`email/${template}`, allParams, options);
    const [subject = '', ...body] = output.split('\n');
    return { subject: singleLine(subject), text: `${body.join('\n').trim()}\n` };
  }

  /** Queues the mail. It leaves after the transaction in hand commits, and is retried. */
  async send({ to, template, params, language }: MailRequest): Promise<void> {
    const { jobs, secrets } = this.#services;
    const email = await currentLanguage.with(language ?? currentLanguage.get(), () =>
      this.buildEmail(template, params),
    );
    await jobs.enqueue('mail', secrets.seal(JSON.stringify({ to, ...email } satisfies Message)));
  }

  /** Throws if there is an SMTP server and it does not let us in. Sends nothing. */
  async verify(): Promise<void> {
    const server = this.#services.config.smtp_server;
    if (server) await (await smtpTransport(server)).verify();
  }

  async #deliver({ to, subject, text }: Message): Promise<void> {
    const { config, outbox } = this.#services;
    const mail = { from: config.email_from, to: { name: '', address: to }, subject, text };

    if (config.smtp_server) {
      await (await smtpTransport(config.smtp_server)).sendMail(mail);
      return;
    }
    const { createTransport } = await import('nodemailer');
    const { message } = await createTransport({ streamTransport: true, buffer: true }).sendMail(
      mail,
    );
    await mkdir(outbox, { recursive: true, mode: 0o700 });
    const file = join(outbox, `${Date.now()}-${randomToken().slice(0, 8)}.eml`);
    await writeFile(file, message as Buffer, { mode: 0o600 });
  }
}

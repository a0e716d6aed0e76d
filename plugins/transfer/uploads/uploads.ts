import { createWriteStream } from 'node:fs';
import { glob, mkdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import {
  currentLanguage,
  DAY,
  now,
  type Result,
  randomToken,
  Service,
  singleLine,
  type User,
} from 'rubric-cms';
import { isBusy, type Upload, type UploadChoices, UploadEntity } from './upload.ts';

declare module 'rubric-cms' {
  interface Jobs {
    import_upload: { userId: number; token: string };
  }
}

const LIFETIME = 2 * DAY;

/** Keeps the files that users upload, and queues the work on them. */
export class Uploads extends Service {
  get #folder(): string {
    return join(this.site.dataDir, 'uploads');
  }

  contentPath({ token }: Pick<Upload, 'token'>): string {
    return join(this.#folder, token);
  }

  warningsPath(upload: Upload): string {
    return `${this.contentPath(upload)}.txt`;
  }

  of({ id }: Pick<User, 'id'>): Promise<Upload | null> {
    return this.site.db.em().findOne(UploadEntity, { userId: id });
  }

  /** Takes the place of the user's earlier upload, and starts to check the file. */
  async receive(user: User, file: File, choices: UploadChoices): Promise<Result<true>> {
    const earlier = await this.of(user);
    if (earlier?.state === 'importing') {
      return this.error('Another import of yours is still running.').withStatus(409);
    }
    await this.discard(user);
    const upload: Upload = {
      userId: user.id,
      token: randomToken(),
      fileName: singleLine(file.name.slice(0, 200).toWellFormed()),
      state: 'checking',
      details: { choices, language: currentLanguage.get().tag },
      created: now(),
    };
    await mkdir(this.#folder, { recursive: true, mode: 0o700 });
    await pipeline(file.stream(), createWriteStream(this.contentPath(upload)));
    await this.site.db.transaction(async () => {
      await this.site.db.em().upsert(UploadEntity, upload);
      await this.queue(upload);
    });
    return true;
  }

  /** Checks or imports the user's file. Asking twice, as a double click does, starts it once. */
  start(user: User, state: 'checking' | 'importing', choices: UploadChoices): Promise<void> {
    return this.site.db.transaction(async () => {
      const upload = await this.of(user);
      if (!upload || isBusy(upload) || upload.state === 'done') return;
      await this.save(upload, { state, details: { choices, language: currentLanguage.get().tag } });
      await this.queue(upload);
    });
  }

  queue({ userId, token }: Upload): Promise<void> {
    return this.site.jobs.enqueue('import_upload', { userId, token });
  }

  /** False if the upload has been discarded. */
  async save(
    { userId, token }: Upload,
    changes: Pick<Upload, 'state' | 'details'>,
  ): Promise<boolean> {
    return (await this.site.db.em().nativeUpdate(UploadEntity, { userId, token }, changes)) > 0;
  }

  /** An import that is running stops after the batch in hand. */
  async discard(user: Pick<User, 'id'>): Promise<void> {
    const upload = await this.of(user);
    if (!upload) return;
    await this.site.db.em().nativeDelete(UploadEntity, { userId: user.id });
    await rm(this.contentPath(upload), { force: true });
    await rm(this.warningsPath(upload), { force: true });
  }

  /** Gives the number of files. They go by their own age, so that none is ever left behind. */
  async removeExpired(): Promise<number> {
    const limit = now() - LIFETIME;
    await this.site.db.em().nativeDelete(UploadEntity, { created: { $lt: limit } });
    let count = 0;
    for await (const name of glob('*', { cwd: this.#folder })) {
      const path = join(this.#folder, name);
      if ((await stat(path)).mtimeMs / 1000 >= limit) continue;
      await rm(path);
      count += 1;
    }
    return count;
  }
}

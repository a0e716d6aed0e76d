import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { notFound, type Result } from '../errors/failure.ts';
import { lazyPackage } from '../loading/lazy-package.ts';
import { ExtensionPoint } from '../registries/registry.ts';
import { findFile } from '../templates/template-files.ts';
import type { App } from './app.ts';
import type { RunMode } from './run-modes.ts';

const mimeTypes = lazyPackage<typeof import('mime-types')>('mime-types', import.meta);

/** The folders served below `/static/OWNER/`. */
export const staticFolders = new ExtensionPoint<string>('static folder');

function describeFile(app: App, name: string): void {
  app.response.contentType = mimeTypes().contentType(extname(name)) || 'application/octet-stream';
  app.response.setHeader('Cache-Control', 'public, max-age=300');
  app.response.setHeader('Vary', 'Accept-Encoding');
}

async function sendStaticFile(app: App): Promise<Result<Buffer>> {
  const folder = app.site.registry(staticFolders).get(app.param('owner') ?? '');
  const file = folder && findFile([folder], app.param('file') ?? '');
  if (!file) return notFound();
  describeFile(app, file);
  return readFile(file);
}

/** Stylesheets are found like templates, so `alt_tmpl/style/` overrides them. */
function sendStylesheet(app: App): Result<string> {
  const name = `${app.param('page')?.replace(/\.css$/, '')}.css`;
  const stylesheet = app.site.templates.files.read(`style/${name}`);
  if (!stylesheet) return notFound();
  describeFile(app, name);
  return stylesheet.text;
}

export const staticFileModes: RunMode[] = [
  {
    name: 'static',
    paths: ['/static/:owner/*file'],
    access: 'anyone',
    session: false,
    methods: { GET: sendStaticFile },
  },
  {
    name: 'style',
    paths: ['/style/:page'],
    access: 'anyone',
    session: false,
    methods: { GET: sendStylesheet },
  },
];

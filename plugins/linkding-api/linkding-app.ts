import { App, failure, type ModeHandler, notFound, type RunMode } from 'rubric-cms';
import { openApiDocument } from './openapi.ts';
import { type Resource, resources } from './operations.ts';
import { authenticate, showError } from './protocol.ts';

const API_MODE = { session: false, authenticate, showError };

/** A mode has one access, and a reader may use only its GET. */
function forAuthors(handler: ModeHandler): ModeHandler {
  return (app) =>
    app.can('author') ? handler(app) : failure('Your account may not do this.').withStatus(403);
}

function toMode(path: string, { access = 'user', maxBodySize, methods }: Resource): RunMode {
  const handlers = Object.entries(methods).map(([method, { handler }]) => [
    method,
    method === 'GET' ? handler : forAuthors(handler),
  ]);
  const name = path.slice(1).replace(/\W+/g, '_');
  return {
    ...API_MODE,
    name,
    paths: [path],
    access,
    maxBodySize,
    methods: Object.fromEntries(handlers),
  };
}

function showIndex(app: App): string {
  const urlOf = (path: string) => app.site.urls.absolute(app.basePath + path);
  return app.json({
    bookmarks: urlOf('/bookmarks/'),
    tags: urlOf('/tags/'),
    openapi: urlOf('/openapi.json'),
  });
}

export class LinkdingApp extends App {
  static override id = 'linkding';
  override basePath = '/api';

  override setup(): void {
    const open = { ...API_MODE, access: 'anyone' } as const;
    const describe = () => this.json(openApiDocument(this.site));
    const nothing = {
      GET: notFound,
      POST: notFound,
      PUT: notFound,
      PATCH: notFound,
      DELETE: notFound,
    };
    this.addMethods(
      ...Object.entries(resources).map(([path, resource]) => toMode(path, resource)),
      { ...open, name: 'index', paths: ['/'], methods: { GET: showIndex } },
      { ...open, name: 'openapi', paths: ['/openapi.json'], methods: { GET: describe } },
      { ...open, name: 'unknown', paths: ['/*unknown'], methods: nothing },
    );
  }
}

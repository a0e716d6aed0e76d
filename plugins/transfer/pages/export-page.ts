import { Readable } from 'node:stream';
import { type App, failed, type RunMode, translate } from 'rubric-cms';
import { exportFormats } from '../exporting/export-format.ts';
import { Exporter } from '../exporting/exporter.ts';

declare module 'rubric-cms' {
  interface Templates {
    export: { formats: { key: string; label: string; description?: string }[] };
  }
}

function showFormats(app: App) {
  const formats = app.site.registry(exportFormats).entries();
  return app.buildPage('export', {
    page_title: translate('Export'),
    formats: formats.map(({ key, item: { label, description } }) => ({
      key,
      label: translate(label),
      description: description && translate(description),
    })),
  });
}

function sendExport(app: App, name: string) {
  const exporter = app.site.instanceOf(Exporter);
  const format = exporter.formatNamed(name);
  if (failed(format)) return format;
  const { response } = app;
  const fileName = `${name}-export.${format.extension}`;
  response.contentType = `${format.contentType}; charset=utf-8`;
  response.setHeader('Content-Disposition', `attachment; filename="${fileName}"`);
  response.setHeader('Cache-Control', 'no-store');
  return Readable.from(exporter.write(format, app.loggedInUser), { objectMode: false });
}

export const exportMode: RunMode = {
  name: 'export',
  paths: ['/export{/:name}'],
  access: 'user',
  methods: {
    GET(app) {
      const name = app.param('name');
      return name ? sendExport(app, name) : showFormats(app);
    },
  },
};

import { type App, currentUriWith, type Failure, failure, type Result } from 'rubric-cms';
import { type Listing, listingFormats } from '../formats/listing-format.ts';

export function requestedFormat(app: App): string {
  return app.param('format') || 'html';
}

export function unknownFormat(format: string, known: string[]): Failure {
  return failure('This page has no format “[_1]”. It has: [_2]', format, known.join(', '));
}

/** Answers in the requested format, which is not `html`. */
export function sendListing(
  app: App,
  listing: Omit<Listing, 'pageUrl' | 'selfUrl'>,
): Result<string> {
  const formats = app.site.registry(listingFormats);
  const format = formats.get(requestedFormat(app));
  if (!format) return unknownFormat(requestedFormat(app), ['html', ...formats.keys()]);

  app.response.contentType = `${format.contentType}; charset=utf-8`;
  const pageUrl = app.base + currentUriWith(app, { format: undefined });
  const selfUrl = app.base + currentUriWith(app, {});
  return format.write({ ...listing, pageUrl, selfUrl }, app.site);
}

/** The feeds of the page in hand, for discovery. */
export function feedLinks(app: App): { name: string; type: string; url: string }[] {
  return app.site
    .registry(listingFormats)
    .entries()
    .flatMap(({ key, item: { feedName, contentType } }) => {
      const url = currentUriWith(app, { format: key, page: undefined });
      return feedName ? [{ name: feedName, type: contentType, url }] : [];
    });
}

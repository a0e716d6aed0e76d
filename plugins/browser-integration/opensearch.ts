import { type App, type RunMode, translate, xml } from 'rubric-cms';

/** The specification's limit. */
const SHORT_NAME_LENGTH = 16;

function sendDescription(app: App): string {
  const { urls, config } = app.site;
  const search = (type: string, more = '') =>
    xml('Url', {
      type,
      method: 'get',
      template: `${urls.absolute('/entries')}?q={searchTerms}${more}`,
    });
  app.response.contentType = 'application/opensearchdescription+xml; charset=utf-8';
  return xml(
    'OpenSearchDescription',
    { xmlns: 'http://a9.com/-/spec/opensearch/1.1/' },
    xml('ShortName', {}, [...config.basename].slice(0, SHORT_NAME_LENGTH).join('').trim()),
    xml('Description', {}, translate('Search [_1]', config.basename)),
    xml('InputEncoding', {}, 'UTF-8'),
    xml('Image', { type: 'image/svg+xml' }, urls.absolute('/static/core/icon.svg')),
    search('text/html'),
    search('application/atom+xml', '&format=atom'),
  ).toDocument();
}

export const openSearchMode: RunMode = {
  name: 'opensearch',
  paths: ['/opensearch.xml'],
  access: 'anyone',
  session: false,
  methods: { GET: sendDescription },
};

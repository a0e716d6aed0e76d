import { type App, type Plugin, type RunMode, translate } from 'rubric-cms';

const ICON_SIZES = [192, 512];
const PAPER = '#fcfaf7';

function manifestOf(plugin: Plugin) {
  const { urls, config } = plugin.site;
  const home = urls.to('/');
  return {
    id: home,
    name: config.basename,
    short_name: config.basename,
    start_url: home,
    scope: home,
    display: 'minimal-ui',
    background_color: PAPER,
    theme_color: PAPER,
    icons: ICON_SIZES.map((size) => ({
      src: plugin.staticUrl(`icon-${size}.png`),
      sizes: `${size}x${size}`,
      type: 'image/png',
      purpose: 'any maskable',
    })),
    shortcuts: [{ name: translate('New entry'), url: urls.to('/post') }],
    share_target: {
      action: urls.to('/share'),
      method: 'GET',
      enctype: 'application/x-www-form-urlencoded',
      params: { title: 'title', text: 'text', url: 'url' },
    },
  };
}

export function manifestMode(plugin: Plugin): RunMode {
  function sendManifest(app: App): string {
    app.response.contentType = 'application/manifest+json; charset=utf-8';
    return JSON.stringify(manifestOf(plugin));
  }
  return {
    name: 'manifest',
    paths: ['/manifest.webmanifest'],
    // Browsers fetch it without cookies, even from a private site.
    access: 'anyone',
    session: false,
    methods: { GET: sendManifest },
  };
}

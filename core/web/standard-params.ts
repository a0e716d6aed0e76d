import { currentLanguage } from '../l10n/translate.ts';
import { product } from '../site/product.ts';
import type { TemplateParams } from '../templates/template-callbacks.ts';
import type { App } from './app.ts';

/**
 * What every page's template is given. Handlebars calls a parameter that is a function, so those
 * that touch the session cost nothing on a page that does not print them.
 */
export function standardParams(app: App): TemplateParams {
  const { site, user, failure } = app;
  const language = currentLanguage.get();
  return {
    author_id: user?.id,
    author_name: user?.name,
    current_user: user,
    is_admin: user?.role === 'admin',
    basename: site.config.basename,
    css_href: site.config.css_href ?? site.urls.to('/style/rubric.css'),
    registration_open: !site.config.registration_closed,
    mt_version: product.version,
    mt_product_code: product.code,
    mt_product_name: product.name,
    language_tag: language.tag,
    [`language_${language.tag.toLowerCase().replaceAll('-', '_')}`]: true,
    language_encoding: 'utf-8',
    language_direction: language.direction,
    static_uri: site.urls.to('/static/'),
    script_url: app.path,
    script_path: app.path,
    script_full_url: app.base + app.path,
    mt_uri: site.urls.to('/'),
    mode: app.mode,
    current_uri: app.currentUri,
    breadcrumbs: app.breadcrumbs,
    error_message: failure?.message,
    magic_token: () => app.session.magicToken,
    notices: () => app.session.takeNotices(),
    return_args: () => app.returnArgs || app.makeReturnArgs(),
  };
}

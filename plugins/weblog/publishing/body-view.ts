import { firstImageOf, summaryOf } from './excerpts.ts';

/** What a theme is given of an entry's body. Nothing is formatted until a template asks. */
export interface BodyView {
  /** The body, sanitized. */
  readonly html: string;
  /** Whether an index shows the whole body. */
  readonly isShort: boolean;
  readonly summary: string;
  readonly image: string | undefined;
}

const SHORT_HTML = 1000;
const BODY = Symbol('body');

interface Post {
  url: string;
  description: string | null;
}

type Holder = Post & BodyView & { [BODY]: { format(): string; html?: string; summary?: string } };

// Handlebars reads only own properties, so a class will not do. Getters that all views share keep
// the views one shape, which V8 reads several times as fast.
const GETTERS = Object.getOwnPropertyDescriptors({
  get html() {
    this[BODY].html ??= this[BODY].format();
    return this[BODY].html;
  },
  get isShort() {
    return this.html.length <= SHORT_HTML;
  },
  get summary() {
    this[BODY].summary ??= summaryOf(this.description, this.html);
    return this[BODY].summary;
  },
  get image() {
    const source = firstImageOf(this.html);
    return source && URL.parse(source, this.url)?.href;
  },
} satisfies BodyView & ThisType<Holder>);

export function withBody<View extends Post>(view: View, format: () => string): View & BodyView {
  Object.assign(view, { [BODY]: { format } });
  return Object.defineProperties(view, GETTERS) as View & BodyView;
}

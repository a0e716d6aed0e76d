import { runningCallbacks } from '../callbacks/callback.ts';
import { currentTrace, debugMode } from '../context/trace.ts';
import { KERNEL } from '../registries/registry.ts';
import { nearestName } from '../text/nearest.ts';
import {
  listMarkers,
  markerName,
  tmplAppend,
  tmplPrepend,
  tmplReplace,
  tmplSelect,
} from './markers.ts';

export interface SourceWatcher {
  /** Sees each edit before it is kept, and throws to refuse it. */
  check?(text: string): void;
  onMissingMarker(details: {
    plugin: string;
    template: string;
    marker: string;
    nearest?: string;
  }): void;
}

/**
 * A template's text, as `template_source` handlers edit it. What they add is template source, so
 * it must never hold a user's text: pass that as a parameter.
 */
export class TemplateSource {
  readonly name: string;
  readonly #watcher: SourceWatcher;
  #text: string;

  constructor(name: string, text: string, watcher: SourceWatcher) {
    this.name = name;
    this.#text = text;
    this.#watcher = watcher;
  }

  get text(): string {
    return this.#text;
  }

  set text(text: string) {
    this.#keep(text, 'rewrite');
  }

  has(section: string, id: string): boolean {
    return tmplSelect(this.#text, section, id) !== undefined;
  }

  /** Like the three edits, it reports a missing marker in the activity log. */
  select(section: string, id: string): string {
    const content = tmplSelect(this.#text, section, id);
    if (content === undefined) this.#reportMissing(markerName(section, id));
    return content ?? '';
  }

  prepend(section: string, id: string, content: string): boolean {
    return this.#edit('prepend', section, id, tmplPrepend(this.#text, section, id, content));
  }

  append(section: string, id: string, content: string): boolean {
    return this.#edit('append', section, id, tmplAppend(this.#text, section, id, content));
  }

  replace(section: string, id: string, content: string): boolean {
    return this.#edit('replace', section, id, tmplReplace(this.#text, section, id, content));
  }

  #edit(operation: string, section: string, id: string, edited: string | undefined): boolean {
    const marker = markerName(section, id);
    if (edited === undefined) this.#reportMissing(marker);
    else this.#keep(edited, operation, marker);
    return edited !== undefined;
  }

  #keep(text: string, operation: string, marker?: string): void {
    this.#watcher.check?.(text);
    this.#text = text;
    if (debugMode.get() !== 0) {
      currentTrace.get().edits.push({ template: this.name, plugin: editor(), operation, marker });
    }
  }

  #reportMissing(marker: string): void {
    const nearest = nearestName(marker, listMarkers(this.#text));
    this.#watcher.onMissingMarker({ plugin: editor(), template: this.name, marker, nearest });
  }
}

function editor(): string {
  return runningCallbacks.get().at(-1)?.plugin ?? KERNEL;
}

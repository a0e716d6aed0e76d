// A marker is a named region of a template: `<MT_HEAD:STYLE>…</MT_HEAD:STYLE>`.
// Where its tags stand on lines of their own, those lines are not part of its content.

interface Region {
  start: number;
  end: number;
}

function findRegion(source: string, section: string, id: string): Region | undefined {
  const name = markerName(section, id);
  const opener = `<MT_${name}>`;
  const openerAt = source.indexOf(opener);
  const closerAt = openerAt < 0 ? -1 : source.indexOf(`</MT_${name}>`, openerAt);
  if (closerAt < 0) return undefined;

  const afterOpener = openerAt + opener.length;
  const inner = source.slice(afterOpener, closerAt);
  const lineEnd = /^[ \t]*\r?\n/.exec(inner)?.[0] ?? '';
  const lastLine = inner.slice(inner.lastIndexOf('\n') + 1);
  const indent = inner.includes('\n') && lastLine.trim() === '' ? lastLine : '';
  return { start: afterOpener + lineEnd.length, end: closerAt - indent.length };
}

function rewrite(source: string, section: string, id: string, change: (inner: string) => string) {
  const region = findRegion(source, section, id);
  if (!region) return undefined;
  const { start, end } = region;
  return source.slice(0, start) + change(source.slice(start, end)) + source.slice(end);
}

export function markerName(section: string, id: string): string {
  return `${section}:${id}`.toUpperCase();
}

/** This and the next three act on the first such marker, and give undefined if there is none. */
export function tmplSelect(source: string, section: string, id: string): string | undefined {
  const region = findRegion(source, section, id);
  return region && source.slice(region.start, region.end);
}

export function tmplPrepend(source: string, section: string, id: string, content: string) {
  return rewrite(source, section, id, (inner) => content + inner);
}

export function tmplAppend(source: string, section: string, id: string, content: string) {
  return rewrite(source, section, id, (inner) => inner + content);
}

export function tmplReplace(source: string, section: string, id: string, content: string) {
  return rewrite(source, section, id, () => content);
}

export function listMarkers(source: string): string[] {
  const names = [...source.matchAll(/<MT_(\w+:\w+)>/g)].map((match) => match[1] as string);
  return [...new Set(names)];
}

export function stripMarkers(source: string): string {
  return source.replace(/<\/?MT_\w+:\w+>/g, '');
}

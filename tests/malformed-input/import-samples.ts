import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { netscapeFile } from '../plugins/transfer/importing.ts';
import { ROOT } from '../support/sites.ts';

const A = 'https://example.org/a';
const B = 'https://example.org/b?c=1';
const SECONDS = 1_500_000_000;
const TIME = '2017-07-14T02:40:00Z';

const blogFile = (name) => readFileSync(join(ROOT, 'tests/plugins/weblog', name), 'utf8');

/** A valid file of each format that is text, by the format's key. */
export const IMPORT_SAMPLES = {
  netscape: netscapeFile(`<DT><H3>R&amp;D</H3><DL>
    <DT><A HREF="${A}" ADD_DATE="${SECONDS}" PRIVATE="0" TOREAD="1" TAGS="rating:5,x">A</A>
    <DD>Said [linkding-notes]Mine[/linkding-notes]</DL>
    <DT><A HREF="/shaare/Ab_1" LAST_MODIFIED="${SECONDS}">Note</A><DD>Text<hr>`),
  'pocket-html': `<title>Pocket Export</title><h1>Unread</h1>
    <ul><li><a href="${A}" time_added="${SECONDS}" tags="x,y">A</a></li></ul>
    <h1>Read Archive</h1><ul><li><a href="${B}">B</a></li></ul>`,
  json: `{"entries": [{"id": 1, "uri": "${A}", "title": "A", "description": "Said", "body": "*Mine*",
    "tags": {"x": null, "rating": "5"}, "status": "draft", "created": "${TIME}"},
    {"title": "Note", "tags": ["y"], "modified": ${SECONDS}}]}`,
  'chrome-json': `{"roots": {"bookmark_bar": {"name": "Bar", "type": "folder", "children": [
    {"name": "job", "type": "folder", "children": [
    {"date_added": "13144473600000000", "name": "A", "type": "url", "url": "${A}"}]}]}}}`,
  'firefox-json': `{"type": "text/x-moz-place-container", "children": [
    {"type": "text/x-moz-place-container", "title": "job", "children": [
    {"type": "text/x-moz-place", "uri": "${A}", "title": "A", "tags": "x,y", "dateAdded": ${SECONDS}000000,
     "annos": [{"name": "bookmarkProperties/description", "value": "Said"}]}]}]}`,
  'pinboard-json': `[{"href": "${A}", "description": "A", "extended": "Said", "time": "${TIME}",
    "shared": "yes", "toread": "yes", "tags": "via:ann .secret"}, {"href": "${B}"}]`,
  'pinboard-xml': `<?xml version="1.0" encoding="UTF-8"?><posts user="u">
    <post href="${A}" time="${TIME}" description="A &amp; Z" extended="1&#10;2" tag="x y" shared="yes" />
    <post href="${B}" description="B" toread="yes" /></posts>`,
  'rubric-csv': `url,title,description,body,tags,created,modified,status,private,unread,archived
${A},'=A,Said,"Two\nlines","""a b"" rating:5",${TIME},${TIME},published,no,yes,no
,Note,,Text,,${TIME},,draft,yes,no,no`,
  'pocket-csv': `title,url,time_added,cursor,tags,status\nA,${A},${SECONDS},7,x|y,unread\nB,${B},1,8,,archive\n`,
  'instapaper-csv': `URL,Title,Selection,Folder,Timestamp,Tags\n${A},A,Said,Archive,${SECONDS},"[""a b"",""c""]"\n${B},B,,Recipes,,[]`,
  'raindrop-csv': `id,title,note,excerpt,url,folder,tags,created,cover,highlights,favorite
1,A,Mine,Theirs,${A},job / docs,"x, y z",${TIME},${B},Quoted,true\n2,B,,,${B},Unsorted,,,,,false`,
  csv: `Name;Link;Date added;Tags;Public\n"A; first";${A};14/07/2017 02:40;x y;yes\nB;example.org/b;42930.5;;no`,
  urls: `# Mine\n${A}\n\n- ${B} | Two words\n[C](${A}/c)\nexample.org/d\n`,
  'movable-type': blogFile('tides.txt'),
  wxr: blogFile('tides.xml'),
};

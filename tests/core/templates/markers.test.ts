import { tmplAppend, tmplPrepend, tmplReplace, tmplSelect } from 'rubric-cms';

const marked = (inner) => `<MT_HEAD:STYLE>\n${inner}</MT_HEAD:STYLE>\n`;
const source = marked('<link ...>\n');

test('the four helpers give what the MT::App document shows', () => {
  expect(tmplPrepend(source, 'HEAD', 'STYLE', 'new link tag\n')).toBe(
    marked('new link tag\n<link ...>\n'),
  );
  expect(tmplAppend(source, 'HEAD', 'STYLE', 'new link tag\n')).toBe(
    marked('<link ...>\nnew link tag\n'),
  );
  expect(tmplReplace(source, 'HEAD', 'STYLE', 'new style content\n')).toBe(
    marked('new style content\n'),
  );
  expect(tmplSelect(source, 'HEAD', 'STYLE')).toBe('<link ...>\n');
});

test('names are upper-cased, and only the first marker changes', () => {
  const twice = '<MT_A:B>1</MT_A:B> <MT_A:B>2</MT_A:B>';
  expect(tmplAppend(twice, 'a', 'b', '!')).toBe('<MT_A:B>1!</MT_A:B> <MT_A:B>2</MT_A:B>');
});

test('content is inserted as it is', () => {
  expect(tmplReplace('<MT_A:B>x</MT_A:B>', 'A', 'B', '$& $1')).toBe('<MT_A:B>$& $1</MT_A:B>');
});

test.each([
  '  <MT_A:B>\r\n  x\r\n  </MT_A:B>',
  '<MT_A:B>\n  </MT_A:B>',
  '<MT_A:B> </MT_A:B>',
  '<MT_A:B></MT_A:B>',
])('replacing %j with its own selection changes nothing', (text) => {
  expect(tmplReplace(text, 'A', 'B', tmplSelect(text, 'A', 'B'))).toBe(text);
});

test('a marker that is missing or not closed gives undefined', () => {
  expect(tmplSelect(source, 'HEAD', 'SCRIPT')).toBeUndefined();
  expect(tmplAppend('<MT_A:B>', 'A', 'B', 'x')).toBeUndefined();
});

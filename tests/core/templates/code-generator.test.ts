import * as fc from 'fast-check';
import Handlebars from 'handlebars';
import { TemplateCompiler } from '../../../core/templates/compiler.ts';

const HELPERS = {
  pair: (left, right) => `${left}:${right}`,
  twice(options) {
    return options.fn(this) + options.fn(options.hash.in);
  },
};

function bothWays(source, format = 'html') {
  const compiler = new TemplateCompiler();
  const plain = Handlebars.create();
  for (const [name, helper] of Object.entries(HELPERS)) {
    compiler.addHelper(name, helper);
    plain.registerHelper(name, helper);
  }
  const options = {
    noEscape: format === 'text',
    knownHelpers: { pair: true, twice: true },
    knownHelpersOnly: true,
  };
  return [(params) => compiler.compile(source, format)(params), plain.compile(source, options)];
}

function outcomeOf(template, params) {
  try {
    return template(params);
  } catch (error) {
    return { error: error.constructor.name };
  }
}

// Handlebars warns of each inherited name that it refuses.
beforeAll(() => {
  Handlebars.logger.level = 'error';
  Handlebars.logger.log = () => {};
});

const path = fc.constantFrom(
  ...['a', 'b', 'c', 'a.b', 'b.c.a', 'this', 'missing', 'a.length', 'item', 'item.a'],
  ...['@root.a', '@index', '@last', '../a', '../../b'],
  ...['constructor', '__proto__', 'toString', 'inherited', 'a.inherited', 'a.constructor.name'],
);
const argument = fc.oneof(
  { arbitrary: path, weight: 6 },
  fc.constantFrom('0', '""', '"x"', 'true', 'null', 'undefined'),
  fc.tuple(path, path).map(([left, right]) => `(pair ${left} ${right})`),
  path.map((each) => `(lookup ${each} "a")`),
);

const { template } = fc.letrec((tie) => ({
  template: fc.array(tie('part'), { maxLength: 3 }).map((parts) => parts.join('')),
  part: fc.oneof(
    { maxDepth: 4, depthSize: 'large' },
    fc.constantFrom('text', ' <b>\n', '"\\\'`'),
    path.map((each) => `{{${each}}}`),
    path.map((each) => `{{{${each}}}}`),
    { arbitrary: tie('block'), weight: 5 },
  ),
  block: fc
    .record({
      helper: fc.constantFrom('if', 'if', 'unless', 'with', 'with', 'each'),
      argument,
      extra: fc.constantFrom('', '', '', '', '', '', ' includeZero=true', ' as |item|'),
      sign: fc.constantFrom('#', '#', '#', '#', '^'),
      main: tie('template'),
      other: fc.option(tie('template')),
      chained: fc.option(argument, { freq: 2 }),
    })
    .map(({ helper, argument, extra, sign, main, other, chained }) => {
      const otherwise = chained && sign === '#' ? `{{else if ${chained}}}` : '{{else}}';
      const rest = other === null ? '' : otherwise + other;
      return `{{${sign}${helper} ${argument}${extra}}}${main}${rest}{{/${helper}}}`;
    }),
}));

const inheriting = (own) => Object.assign(Object.create({ inherited: 'secret' }), own);
const { params } = fc.letrec((tie) => ({
  params: fc.record({ a: tie('value'), b: tie('value'), c: tie('value') }).map(inheriting),
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(undefined, null, false, true, 0, 7, Number.NaN, '', '<i>', [], {}),
    fc.array(tie('value'), { maxLength: 2 }),
    tie('value').map((value) => () => value),
    tie('params'),
  ),
}));

test('any template gives what plain Handlebars gives', () => {
  const format = fc.constantFrom('html', 'text');
  const samples = fc.array(params, { minLength: 3, maxLength: 3 });
  const property = fc.property(template, format, samples, (source, format, samples) => {
    const [ours, plain] = bothWays(source, format);
    for (const each of samples) expect(outcomeOf(ours, each)).toEqual(outcomeOf(plain, each));
  });
  fc.assert(property, { numRuns: 400, seed: 1 });
});

test.each([
  ['{{#*inline "p"}}{{#if a}}{{a}}{{/if}}{{/inline}}{{> p}}{{#with b}}{{> p}}{{/with}}', '12'],
  ['{{#if a}}{{#*inline "p"}}{{b.a}}{{/inline}}{{> p}}{{/if}}', '2'],
  ['{{#twice in=b}}{{#if a}}{{a}}{{/if}}{{/twice}}', '12'],
  ['{{#each list}}{{#if this}}{{@index}}{{@root.a}}{{../a}}{{/if}}{{/each}}', '111'],
  ['{{constructor}}{{b.constructor.name}}{{#if toString}}x{{/if}}{{inherited}}', ''],
])('%s gives "%s"', (source, expected) => {
  const values = inheriting({ a: 1, b: { a: 2 }, list: [0, 1] });
  expect(bothWays(source).map((each) => each(values))).toEqual([expected, expected]);
  expect(globalThis.value).toBeUndefined();
});

test('a helper that is replaced is not called again', () => {
  const compiler = new TemplateCompiler();
  const render = () => compiler.compile('{{greet}}', 'html')({});
  const undo = compiler.addHelper('greet', () => 'old');
  expect(render()).toBe('old');
  undo();
  compiler.addHelper('greet', () => 'new');
  expect(render()).toBe('new');
});

test('a template that has thrown renders the next page as before', () => {
  const source = '{{#*inline "p"}}{{a}}{{/inline}}{{> p}}{{#if b}}{{> missing}}{{/if}}';
  const [ours] = bothWays(source);
  expect(() => ours({ a: 1, b: true })).toThrow(/missing/);
  expect(ours({ a: 2 })).toBe('2');
});

test('a helper cannot take the name of one that Handlebars has', () => {
  expect(() => new TemplateCompiler().addHelper('if', () => '')).toThrow(/"if" is one of/);
});

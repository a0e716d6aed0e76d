// Handlebars lets a subclass change the JavaScript that it generates. This one gives the same output
// in less time, and a test holds it to that. It relies on methods that Handlebars does not document,
// which is why package.json names one exact version.

import { runInThisContext } from 'node:vm';
import Handlebars from 'handlebars';

/** A piece of JavaScript, or a list of pieces. */
type Code = unknown;

declare class StandardGenerator {
  /** The class that generates nested blocks. */
  compiler: unknown;
  environment: { useDecorators?: boolean };
  useBlockParams?: boolean;
  useDepths?: boolean;
  /** What is to be passed to a helper: its arguments, its two blocks, and its hash. */
  inlineStack: { value?: string | null }[];
  nameLookup(parent: Code, name: string, type: string): Code;
  invokeKnownHelper(argumentCount: number, name: string): void;
  quotedString(text: string): string;
  useRegister(name: string): void;
  popStack(): Code;
  push(code: Code): void;
}

const { JavaScriptCompiler } = Handlebars as unknown as {
  JavaScriptCompiler: typeof StandardGenerator;
};

const CONTEXT = '(depth0 ?? container.nullContext)';
const IS_NO_EMPTY_LIST = '!(Array.isArray(value) && value.length === 0)';

/** Each gives an expression that chooses a block by `value`, as the helper of that name would. */
const BRANCHES: Record<string, (main: Block, other: Block) => string> = {
  if: (main, other) => `value && ${IS_NO_EMPTY_LIST} ? ${main(CONTEXT)} : ${other(CONTEXT)}`,
  unless: (main, other) => `value && ${IS_NO_EMPTY_LIST} ? ${other(CONTEXT)} : ${main(CONTEXT)}`,
  with: (main, other) =>
    `(value || value === 0) && ${IS_NO_EMPTY_LIST} ? ${main('value')} : ${other(CONTEXT)}`,
};

/** Gives the code that renders a block in a context. */
type Block = (context: string) => string;

class CodeGenerator extends JavaScriptCompiler {
  override compiler = CodeGenerator;

  /** Reads an own property in place, where V8 can learn the object's shape. */
  override nameLookup(parent: Code, name: string, type: string): Code {
    const guarded = super.nameLookup(parent, name, type);
    // Decorators are generated into a function of their own, which has no registers.
    if (name === 'constructor' || this.environment.useDecorators) return guarded;
    const key = this.quotedString(name);
    this.useRegister('value');
    return [
      ['((value = ', parent, `[${key}]) == null`],
      [' || Object.hasOwn(', parent, `, ${key}) ? value : `, guarded, ')'],
    ];
  }

  /** Makes a condition a branch, where Handlebars would build options and closures to call a helper. */
  override invokeKnownHelper(argumentCount: number, name: string): void {
    const [main, other, hash] = this.inlineStack.slice(-3).map((each) => each.value);
    const branch = Object.hasOwn(BRANCHES, name) && BRANCHES[name];
    const isPlainBlock = main && hash === '{}' && argumentCount === 1;
    if (!branch || !isPlainBlock || this.useDepths || this.useBlockParams) {
      super.invokeKnownHelper(argumentCount, name);
      return;
    }
    this.inlineStack.length -= 3;
    this.useRegister('value');
    const choice = branch(blockOf(main), blockOf(other));
    this.push(['(value = container.lambda(', this.popStack(), `, ${CONTEXT}), ${choice})`]);
  }
}

function blockOf(program: string | null | undefined): Block {
  const index = program?.match(/^container\.program\((\d+)/)?.[1];
  return (context) =>
    index ? `blocks[${index}](container, ${context}, helpers, partials, data)` : '""';
}

/** Compiles with this generator. The template keeps the helpers that are registered now. */
export function generateTemplate(
  handlebars: typeof Handlebars,
  source: string,
  options: CompileOptions,
): (params: object) => string {
  Object.assign(handlebars, { JavaScriptCompiler: CodeGenerator });
  // Handlebars' own `compile` is lazy, and would show an error only when a page is rendered.
  const code = handlebars.precompile(source, options);
  const template = handlebars.template(runInThisContext(`{ const blocks = ${code}; blocks }`));
  // Handlebars would wrap every helper again for each page.
  (template as unknown as { _setup(options: object): void })._setup({});
  return Object.assign(template, { _setup() {} });
}

import { ScopedValue } from './scope.ts';

/** The bits of the `debug_mode` setting. */
export const DebugMode = {
  messages: 1,
  stacks: 2,
  queries: 4,
  slowTemplates: 8,
  requests: 128,
} as const;

export interface TracedTemplate {
  name: string;
  file: string;
  markers: string[];
}

export interface TracedEdit {
  template: string;
  plugin: string;
  operation: string;
  marker?: string;
}

/** What the debug panel shows about one request. */
export interface Trace {
  messages: { text: string; stack?: string }[];
  queries: { sql: string; milliseconds: number }[];
  templates: TracedTemplate[];
  edits: TracedEdit[];
}

export const debugMode = new ScopedValue(() => 0);

export const currentTrace = new ScopedValue<Trace>(() => ({
  messages: [],
  queries: [],
  templates: [],
  edits: [],
}));

export function isDebugging(bit: number): boolean {
  return (debugMode.get() & bit) !== 0;
}

/** Turns debug bits on for one block of code. */
export function withDebugMode<T>(bits: number, work: () => T): T {
  return debugMode.with(debugMode.get() | bits, work);
}

/** Adds a message to the debug panel. Does nothing unless debug mode is on. */
export function trace(...parts: unknown[]): void {
  if (debugMode.get() === 0) return;
  const stack = isDebugging(DebugMode.stacks) ? callerStack() : undefined;
  currentTrace.get().messages.push({ text: parts.join(''), stack });
}

function callerStack(): string {
  const holder = { stack: '' };
  Error.captureStackTrace(holder, trace);
  return holder.stack.split('\n').slice(1).join('\n');
}

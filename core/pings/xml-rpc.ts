// XML-RPC's wire format, for the pings that the site sends and the calls that plugins answer.

import { isoTime } from '../context/clock.ts';
import { FailureError, failed, failure, type Result } from '../errors/failure.ts';
import { type XmlElement, xml } from '../text/xml.ts';
import { childOf, readXml, type XmlNode } from './xml-tree.ts';

export type RpcValue =
  | string
  | number
  | boolean
  | Date
  | Buffer
  | null
  | RpcValue[]
  | { [name: string]: RpcValue | undefined };

export interface RpcCall {
  method: string;
  params: RpcValue[];
}

const DATE = /^(\d{4})-?(\d\d)-?(\d\d)T(\d\d):?(\d\d):?(\d\d)(?:\.\d+)?(Z|[+-]\d\d:?\d\d)?$/;

export function writeRpcCall({ method, params }: RpcCall): string {
  return xml('methodCall', {}, xml('methodName', {}, method), writeParams(params)).toDocument();
}

export function writeRpcResponse(value: RpcValue): string {
  return xml('methodResponse', {}, writeParams([value])).toDocument();
}

export function writeRpcFault(faultCode: number, faultString: string): string {
  const fault = xml('fault', {}, writeValue({ faultCode, faultString }));
  return xml('methodResponse', {}, fault).toDocument();
}

export function readRpcCall(document: Buffer): Result<RpcCall> {
  return readMessage(document, 'methodCall', (root) => ({
    method: childOf(root, 'methodName')?.text.trim() ?? '',
    params: readParams(root),
  }));
}

/** A fault is given as a failure. */
export function readRpcResponse(document: Buffer): Result<RpcValue> {
  return readMessage(document, 'methodResponse', (root) => {
    const fault = childOf(root, 'fault');
    if (!fault) return readParams(root)[0] ?? null;
    return failure('[_1]', String(Object(readValue(childOf(fault, 'value'))).faultString));
  });
}

function readMessage<T>(
  document: Buffer,
  name: string,
  read: (root: XmlNode) => Result<T>,
): Result<T> {
  const root = readXml(document);
  if (failed(root)) return root;
  if (root.name !== name) return failure('This is not an XML-RPC message.');
  try {
    return read(root);
  } catch (error) {
    if (error instanceof FailureError) return error.failure;
    throw error;
  }
}

function readParams(root: XmlNode): RpcValue[] {
  return childOf(root, 'params')?.children.map((param) => readValue(childOf(param, 'value'))) ?? [];
}

function readValue(value: XmlNode | undefined): RpcValue {
  const [typed] = value?.children ?? [];
  if (!typed) return value?.text ?? '';
  const read = readTyped(typed);
  if (read !== undefined) return read;
  const text = typed.text.slice(0, 40);
  throw new FailureError(failure('“[_1]” is not a valid [_2].', text, typed.name));
}

function readTyped(node: XmlNode): RpcValue | undefined {
  const text = node.text.trim();
  switch (node.name) {
    case 'string':
      return node.text;
    case 'int':
    case 'i4':
    case 'i8':
    case 'double':
      return text !== '' && Number.isFinite(Number(text)) ? Number(text) : undefined;
    case 'boolean':
      return /^(0|1|true|false)$/.test(text) ? text === '1' || text === 'true' : undefined;
    case 'dateTime.iso8601':
      return readRpcDate(text);
    case 'base64':
      return Buffer.from(text, 'base64');
    case 'nil':
      return null;
    case 'array':
      return childOf(node, 'data')?.children.map(readValue) ?? [];
    case 'struct':
      return Object.fromEntries(node.children.map(readMember));
    default:
      return undefined;
  }
}

function readMember(member: XmlNode): [string, RpcValue] {
  return [childOf(member, 'name')?.text.trim() ?? '', readValue(childOf(member, 'value'))];
}

/** In UTC, unless it names an offset. */
export function readRpcDate(text: string): Date | undefined {
  const [, year, month, day, hour, minute, second, zone = 'Z'] = DATE.exec(text) ?? [];
  const date = new Date(`${year}-${month}-${day}T${hour}:${minute}:${second}${zone}`);
  // The parser would turn 30 February into a day of March.
  const isRealDay = new Date(`${year}-${month}-${day}`).getUTCDate() === Number(day);
  return isRealDay && !Number.isNaN(date.getTime()) ? date : undefined;
}

function writeParams(params: RpcValue[]): XmlElement {
  return xml('params', {}, ...params.map((param) => xml('param', {}, writeValue(param))));
}

function writeValue(value: RpcValue): XmlElement {
  return xml('value', {}, writeTyped(value));
}

function writeTyped(value: RpcValue): XmlElement {
  if (value === null || typeof value === 'string') return xml('string', {}, value);
  if (typeof value === 'boolean') return xml('boolean', {}, Number(value));
  if (typeof value === 'number') return xml(Number.isInteger(value) ? 'int' : 'double', {}, value);
  if (Buffer.isBuffer(value)) return xml('base64', {}, value.toString('base64'));
  if (Array.isArray(value)) return xml('array', {}, xml('data', {}, ...value.map(writeValue)));
  if (value instanceof Date) {
    const seconds = Math.floor(value.getTime() / 1000);
    return xml('dateTime.iso8601', {}, isoTime(seconds).replaceAll('-', ''));
  }
  const members = Object.entries(value).flatMap(([name, member]) =>
    member === undefined ? [] : xml('member', {}, xml('name', {}, name), writeValue(member)),
  );
  return xml('struct', {}, ...members);
}

import { product, type Rubric, z } from 'rubric-cms';
import { ORDERS } from './bookmark-lists.ts';
import { type Operation, type Resource, resources } from './operations.ts';
import { problem } from './schemas.ts';

const yesOrNo = z.enum(['yes', 'no', 'off']);
const since = z.string().describe('An ISO 8601 time, which is included.');

const QUERY_PARAMETERS: Record<string, z.ZodType> = {
  limit: z.int().min(1).describe('The default is 100, and more than 10,000 count as that.'),
  offset: z.int().min(0),
  q: z.string().describe('The site’s search, and linkding’s !unread, !untagged, and, not.'),
  sort: z.enum([...ORDERS.keys()]),
  unread: yesOrNo,
  shared: yesOrNo,
  added_since: since,
  modified_since: since,
  user: z.string().describe('A user name.'),
  url: z.string(),
  disable_scraping: z.string().describe('If it is there at all, the page is not fetched.'),
};

const ID_PARAMETER = { name: 'id', in: 'path', required: true, schema: { type: 'integer' } };
const UPLOAD = z.object({ url: z.string(), file: z.file() });

function schemaOf(type: z.ZodType, io: 'input' | 'output') {
  const { $schema: _dialect, ...schema } = z.toJSONSchema(type, { io });
  return schema;
}

function requestBodyOf(body: NonNullable<Operation['body']>) {
  const isUpload = body === 'upload';
  const schema = schemaOf(isUpload ? UPLOAD : body, 'input');
  return {
    required: true,
    content: { [isUpload ? 'multipart/form-data' : 'application/json']: { schema } },
  };
}

function responseOf(description: string, type?: z.ZodType) {
  return {
    description,
    content: type && { 'application/json': { schema: schemaOf(type, 'output') } },
  };
}

function describeOperation({ summary, query = [], body, answer, status }: Operation) {
  return {
    summary,
    parameters: query.map((name) => ({
      name,
      in: 'query',
      schema: schemaOf(QUERY_PARAMETERS[name] as z.ZodType, 'input'),
    })),
    requestBody: body && requestBodyOf(body),
    responses: {
      [status ?? (answer ? 200 : 204)]: responseOf('Done.', answer),
      '4XX': { $ref: '#/components/responses/Refused' },
    },
  };
}

function describeResource(path: string, { access, methods }: Resource) {
  const security = access === 'visitor' ? [{}, { token: [] }] : undefined;
  const operations = Object.entries(methods).map(([method, operation]) => [
    method.toLowerCase(),
    { ...describeOperation(operation), security },
  ]);
  const parameters = path.includes(':id') ? [ID_PARAMETER] : undefined;
  return { parameters, ...Object.fromEntries(operations) };
}

export function openApiDocument(site: Rubric) {
  const paths = Object.entries(resources).map(([path, resource]) => [
    `${path.replace(':id', '{id}')}/`,
    describeResource(path, resource),
  ]);
  const token = { type: 'apiKey', in: 'header', name: 'Authorization', description: 'Token KEY' };
  return {
    openapi: '3.1.0',
    info: { title: `${product.name}: the linkding API`, version: product.version },
    servers: [{ url: site.urls.absolute('/api') }],
    security: [{ token: [] }],
    paths: Object.fromEntries(paths),
    components: {
      securitySchemes: { token },
      responses: {
        Refused: responseOf('The reason, or the field at fault with its own.', problem),
      },
    },
  };
}

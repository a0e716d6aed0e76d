import {
  type App,
  definePlugin,
  type Failure,
  failed,
  failure,
  phrase,
  product,
  type Rubric,
  readRpcCall,
  writeRpcFault,
  writeRpcResponse,
  xml,
} from 'rubric-cms';
import { type Blog, blogFiles, blogUrl, Uploads } from 'rubric-cms/plugins/weblog';
import { Call, rpcMethods } from './call.ts';
import { standardMethods } from './methods.ts';

export { Call, type RpcMethod, rpcMethods } from './call.ts';

const PATH = '/xmlrpc';
const XML = 'text/xml; charset=utf-8';
/** Base64, with its line breaks, is this much longer than the file. */
const BASE64_GROWTH = 1.4;

async function answer(app: App) {
  const request = readRpcCall(app.request.content);
  if (failed(request)) return request;
  const method = app.site.registry(rpcMethods).get(request.method);
  if (!method)
    return failure('There is no method “[_1]”.', request.method.slice(0, 100)).withStatus(404);
  const result = await method(new Call(app, request.params));
  if (failed(result)) return result;
  app.response.contentType = XML;
  return writeRpcResponse(result);
}

/** The protocol wants status 200 even for a fault, so the fault's code is the status that it would have had. */
function showFault(app: App, { status, message }: Failure): string {
  if (app.request.method === 'POST') app.response.code = 200;
  app.response.contentType = XML;
  return writeRpcFault(status, message);
}

/** Really Simple Discovery: how an editor finds the endpoint from the blog's address. */
function rsdOf(site: Rubric, blog: Blog): string {
  const endpoint = { apiLink: site.urls.absolute(PATH), blogID: blog.id };
  const apis = ['MovableType', 'MetaWeblog', 'Blogger'].map((name, index) =>
    xml('api', { name, preferred: String(index === 0), ...endpoint }),
  );
  const service = xml(
    'service',
    {},
    xml('engineName', {}, product.name),
    xml('engineLink', {}, site.urls.absolute('/')),
    xml('homePageLink', {}, blogUrl(site, blog)),
    xml('apis', {}, ...apis),
  );
  return xml(
    'rsd',
    { version: '1.0', xmlns: 'http://archipelago.phrasewise.com/rsd' },
    service,
  ).toDocument();
}

export default definePlugin({
  id: 'xmlrpc',
  name: phrase('XML-RPC'),
  description: phrase('Lets desktop editors post to blogs.'),
  version: product.version,
  requires: ['rubric', 'weblog'],

  setup(plugin) {
    const { site } = plugin;
    for (const { name, method } of standardMethods) plugin.register(rpcMethods, name, method);
    plugin.addRunMode({
      name: 'xmlrpc',
      paths: [PATH, '/mt-xmlrpc.cgi'],
      access: 'anyone',
      session: false,
      maxBodySize:
        Math.ceil(site.instanceOf(Uploads).maxSize * BASE64_GROWTH) + site.config.max_request_size,
      methods: { POST: answer },
      showError: showFault,
    });
    plugin.register(blogFiles, 'rsd.xml', (blog) => rsdOf(site, blog));
    plugin.addCallback('template_source.theme/layout', 5, (_callback, { template }) => {
      const link =
        '<link rel="EditURI" type="application/rsd+xml" title="RSD" href="{{blog_url}}rsd.xml">\n';
      if (template.has('HEAD', 'META')) template.append('HEAD', 'META', link);
    });
  },
});

import * as http from 'node:http';
import { getProxyForUrl } from 'proxy-from-env';
import { ConnectionError, hasCode, messageOf, UserError } from './errors.js';
import { readIfPresent } from './files.js';
import { type FetchOptions, HttpError, isHttpUrl, isLoopback, withoutSecrets } from './http.js';
import { inMebibytes, MAX_FILE_BYTES } from './limits.js';
import { trace } from './trace.js';

const DEFAULT_TIMEOUT_MS = 30_000;
const MAX_REDIRECTS = 10;

interface Answer {
  response: http.IncomingMessage;
  body: Buffer;
}

function parseUrl(text: string, base?: URL): URL {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  if (url && isHttpUrl(url.href)) return url;
  throw new UserError(`"${withoutSecrets(text)}" is not an http or https URL.`, { hint: 'Check the address.' });
}

async function proxyAgent(url: URL, signal: AbortSignal): Promise<http.Agent | false> {
  const proxy = isLoopback(url) ? '' : getProxyForUrl(url.href);
  if (!proxy) return false;
  if (proxy.startsWith('socks')) return new (await import('socks-proxy-agent')).SocksProxyAgent(proxy);
  if (url.protocol === 'http:') return new (await import('http-proxy-agent')).HttpProxyAgent(proxy, { signal });
  return new (await import('https-proxy-agent')).HttpsProxyAgent(proxy, { signal });
}

async function trustOptions({ caFile, skipTlsVerify }: FetchOptions): Promise<object> {
  if (skipTlsVerify) return { rejectUnauthorized: false };
  if (!caFile) return {};
  const certificate = readIfPresent(caFile);
  if (!certificate) throw new UserError(`There is no CA file ${caFile}.`, { hint: 'Restore it, or name another.' });
  // A redirect may lead to a public host, so the usual authorities stay trusted.
  return { ca: [...(await import('node:tls')).rootCertificates, certificate] };
}

function explain(error: unknown, url: URL): UserError {
  if (error instanceof UserError) return error;
  const shown = withoutSecrets(url.href);
  if (hasCode(error, 'ERR_INVALID_CHAR')) {
    return new UserError(`The token for ${shown} contains characters that are not allowed in an HTTP header.`, {
      hint: 'Check it for line breaks.',
    });
  }
  const code = (error as NodeJS.ErrnoException).code ?? '';
  if (/CERT|UNABLE_TO_VERIFY/.test(code)) {
    return new UserError(`The certificate of ${url.host} is not trusted: ${messageOf(error)}.`, {
      hint: 'Pass its CA file with --certificate-authority for a registry. For other servers, set NODE_EXTRA_CA_CERTS.',
      cause: error,
    });
  }
  return new ConnectionError(`Cannot reach ${shown}: ${withoutSecrets(messageOf(error)) || code}.`, {
    hint: 'Check the address, the network, and HTTPS_PROXY if you need a proxy.',
    cause: error,
  });
}

async function exchange(url: URL, headers: Record<string, string>, options: FetchOptions): Promise<Answer> {
  const { timeoutMs = DEFAULT_TIMEOUT_MS, maxBytes = MAX_FILE_BYTES } = options;
  const silence = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const signal = options.signal ? AbortSignal.any([options.signal, silence.signal]) : silence.signal;
  try {
    const { get } = url.protocol === 'https:' ? await import('node:https') : http;
    const request = { headers, signal, agent: await proxyAgent(url, signal), ...(await trustOptions(options)) };
    const answered = new Promise<http.IncomingMessage>((resolve, reject) => {
      get(url, request, resolve).on('error', reject);
    });
    // The limit is for the server. Loading code and certificate authorities, which is slow on a busy machine, is done.
    timer = setTimeout(() => silence.abort(), timeoutMs);
    const response = await answered;
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of response as AsyncIterable<Buffer>) {
      timer.refresh();
      chunks.push(chunk);
      size += chunk.length;
      if (size <= maxBytes) continue;
      throw new UserError(`${withoutSecrets(url.href)} is larger than ${inMebibytes(maxBytes)}.`, {
        hint: 'Check the address.',
      });
    }
    return { response, body: Buffer.concat(chunks) };
  } catch (error) {
    options.signal?.throwIfAborted();
    throw explain(silence.signal.aborted ? new Error(`no answer within ${timeoutMs / 1000} s`) : error, url);
  } finally {
    clearTimeout(timer);
  }
}

export async function download(address: string, options: FetchOptions): Promise<Buffer> {
  let url = parseUrl(address);
  const { origin } = url;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const headers = Object.fromEntries(
      Object.entries({
        'user-agent': 'odo',
        ...(options.token ? { authorization: `Bearer ${options.token}` } : {}),
        ...options.headers,
      }).filter(([name]) => url.origin === origin || name.toLowerCase() !== 'authorization'),
    );
    const { response, body } = await exchange(url, headers, options);
    const status = response.statusCode ?? 0;
    trace(`GET ${withoutSecrets(url.href)} ${status}`);
    if (status >= 200 && status < 300) return body;
    if (status >= 300 && status < 400 && response.headers.location) {
      url = parseUrl(response.headers.location, url);
      continue;
    }
    const message = `${withoutSecrets(url.href)} answered ${status} ${http.STATUS_CODES[status] ?? ''}.`;
    if (status >= 500) throw new ConnectionError(message, { hint: 'Try again later.' });
    throw new HttpError(message, status, response.headers['www-authenticate']);
  }
  throw new UserError(`${withoutSecrets(address)} redirects more than ${MAX_REDIRECTS} times.`, {
    hint: 'Check the address.',
  });
}

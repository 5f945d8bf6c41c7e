import type { Agent } from 'node:http';
import type { AgentOptions } from 'node:https';
import { BlockList, isIP } from 'node:net';
import { UserError } from '../base/errors.js';
import { isLoopback } from '../base/http.js';

export function bareHostname(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, '');
}

function inNetwork(address: string, network: string, bits: string): boolean {
  const family = isIP(address) === 6 ? 'ipv6' : 'ipv4';
  if (!isIP(address) || isIP(network) !== isIP(address) || Number(bits) > (family === 'ipv6' ? 128 : 32)) return false;
  const list = new BlockList();
  list.addSubnet(network, Number(bits), family);
  return list.check(address, family);
}

function exempts(rule: string, server: URL): boolean {
  const host = bareHostname(server);
  if (rule === '*' || rule === host) return true;
  const [, network, bits] = /^(.+)\/(\d+)$/.exec(rule) ?? [];
  if (network && bits) return inNetwork(host, network, bits);
  const [, name = '', port] = /^\[?(.*?)\]?(?::(\d+))?$/.exec(rule) ?? [];
  if (port && port !== (server.port || (server.protocol === 'https:' ? '443' : '80'))) return false;
  const domain = name.replace(/^\*(?=\.)/, '');
  return domain.startsWith('.') ? host.endsWith(domain) : host === domain || host.endsWith(`.${domain}`);
}

/** Whether traffic to this address is safe from eavesdropping: it uses HTTPS or stays on loopback. */
export function isPrivate(server: URL): boolean {
  return server.protocol === 'https:' || isLoopback(server);
}

/** Follows kubectl's rules, which differ from other tools': `NO_PROXY` accepts CIDRs, and loopback is never proxied. */
function proxyFromEnvironment(server: URL): string | undefined {
  const variable = (name: string): string | undefined => process.env[name] || process.env[name.toLowerCase()];
  const proxy = variable(server.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY');
  if (!proxy) return undefined;
  const rules = (variable('NO_PROXY') ?? '').toLowerCase().split(/[\s,]+/);
  return isLoopback(server) || rules.some((rule) => rule && exempts(rule, server)) ? undefined : proxy;
}

/** @param configured the cluster's `proxy-url` */
export function proxyFor(server: URL, configured: string | undefined): URL | undefined {
  const text = configured || proxyFromEnvironment(server);
  if (!text) return undefined;
  const address = text.includes('://') ? text : `http://${text}`;
  if (/^(https?|socks5h?):/i.test(address) && URL.canParse(address)) return new URL(address);
  throw new UserError(`The proxy for ${server.origin} is not an http, https or socks5 URL.`, {
    hint: configured ? 'Correct `proxy-url` in the kubeconfig.' : 'Correct HTTPS_PROXY or HTTP_PROXY.',
  });
}

export async function proxyAgent(proxy: URL, options: AgentOptions & { signal: AbortSignal }): Promise<Agent> {
  if (proxy.protocol.startsWith('socks')) {
    const { SocksProxyAgent } = await import('socks-proxy-agent');
    // As with kubectl, the proxy resolves the server's name.
    return new SocksProxyAgent(proxy.href.replace(/^socks5:/, 'socks5h:'), options);
  }
  const { HttpsProxyAgent } = await import('https-proxy-agent');
  return new HttpsProxyAgent(proxy, options);
}

#!/usr/bin/env node
// Stands in for Kaniko's executor. It takes Kaniko's flags and credentials file, and pushes a real image, but knows
// only FROM (a full name), ARG, ENV, RUN (whose changes are not kept), `COPY . FOLDER` and CMD.
const { execFileSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const { parseArgs } = require('node:util');
const { gzipSync } = require('node:zlib');

const MANIFEST = 'application/vnd.oci.image.manifest.v1+json';
const CONFIG_FILE = '/kaniko/.docker/config.json';
const CONTEXT = '/kaniko/buildcontext';
const STAGE = '/kaniko/stage';
const SWITCHES = ['no-push', 'insecure', 'insecure-pull', 'skip-tls-verify', 'skip-tls-verify-pull'];
// Without a flag, plain HTTP is only for these hosts: pkg/name/registry.go of google/go-containerregistry.
const NEARBY = /^(10\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.|localhost:|127\.0\.0\.1)|\.local(host)?(:\d+)?$/;
const text = { type: 'string' };
const { values: flags } = parseArgs({
  options: {
    ...{ context: text, dockerfile: text, destination: text, 'digest-file': text },
    ...Object.fromEntries(SWITCHES.map((name) => [name, { type: 'boolean' }])),
    'build-arg': { ...text, multiple: true, default: [] },
  },
});
const digestOf = (bytes) => `sha256:${createHash('sha256').update(bytes).digest('hex')}`;

function repository(image, isInsecure) {
  const [, host, path, tag = 'latest'] = /^([^/]+)\/([^:]+)(?::(.*))?$/.exec(image);
  // No test registry has TLS.
  if (!isInsecure && !NEARBY.test(host))
    throw new Error(`Get "https://${host}/v2/": http: server gave HTTP response to HTTPS client`);
  const auth = fs.existsSync(CONFIG_FILE) && JSON.parse(fs.readFileSync(CONFIG_FILE)).auths[host]?.auth;
  const send = async (method, where, body, type = 'application/octet-stream') => {
    const headers = { Accept: MANIFEST, 'Content-Type': type, ...(auth && { Authorization: `Basic ${auth}` }) };
    const response = await fetch(new URL(where, `http://${host}/v2/${path}/`), { method, headers, body });
    if (!response.ok) throw new Error(`${method} ${image}: ${await response.text()}`);
    return response;
  };
  const read = async (where) => Buffer.from(await (await send('GET', where)).arrayBuffer());
  const upload = async (bytes, mediaType) => {
    const location = (await send('POST', 'blobs/uploads/')).headers.get('location');
    await send('PUT', `${location}&digest=${digestOf(bytes)}`, bytes);
    return { mediaType, digest: digestOf(bytes), size: bytes.length };
  };
  return { tag, send, read, upload };
}

function follow(instructions, settings) {
  const variables = Object.fromEntries(flags['build-arg'].map((pair) => pair.split(/=(.*)/s)));
  for (const [, verb, rest] of instructions) {
    console.log(`INFO ${verb} ${rest}`);
    if (verb === 'ENV') settings.Env.push(rest.replace(/\$(\w+)/g, (_, name) => variables[name] ?? ''));
    else if (verb === 'RUN') execFileSync('sh', ['-c', rest], { cwd: CONTEXT, stdio: 'inherit' });
    else if (verb === 'COPY') fs.cpSync(CONTEXT, STAGE + rest.replace(/^\. /, ''), { recursive: true });
    else if (verb === 'CMD') settings.Cmd = JSON.parse(rest);
    else if (verb !== 'ARG') throw new Error(`the stand-in does not know ${verb}`);
  }
}

async function main() {
  for (const folder of [CONTEXT, STAGE]) fs.mkdirSync(folder);
  execFileSync('tar', ['-xzf', flags.context.replace(/^tar:\/\//, ''), '-C', CONTEXT]);
  const [from, ...instructions] = fs.readFileSync(`${CONTEXT}/${flags.dockerfile}`, 'utf8').matchAll(/^(\w+) (.*)$/gm);
  const base = repository(from[2], flags['insecure-pull']);
  const manifest = JSON.parse(await base.read(`manifests/${base.tag}`));
  const config = JSON.parse(await base.read(`blobs/${manifest.config.digest}`));
  follow(instructions, config.config);
  if (flags['no-push']) return;

  const layer = execFileSync('tar', ['-c', '-C', STAGE, ...fs.readdirSync(STAGE)], { maxBuffer: 1 << 28 });
  config.rootfs.diff_ids.push(digestOf(layer));
  delete config.history;
  const target = repository(flags.destination, flags.insecure);
  for (const { digest } of manifest.layers) await target.upload(await base.read(`blobs/${digest}`));
  manifest.layers.push(await target.upload(gzipSync(layer), 'application/vnd.oci.image.layer.v1.tar+gzip'));
  manifest.config = await target.upload(Buffer.from(JSON.stringify(config)), manifest.config.mediaType);
  const body = JSON.stringify(manifest);
  await target.send('PUT', `manifests/${target.tag}`, body, MANIFEST);
  fs.writeFileSync(flags['digest-file'], digestOf(body));
}

main().catch((error) => {
  console.error(`error building image: ${error.message}`);
  process.exitCode = 1;
});

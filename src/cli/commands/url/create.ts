import { defineCommand } from '../../command.js';
import { nowFlag } from '../../flags.js';
import { namedComponentFlags } from '../../named-flags.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'url create',
  summary: 'Give a port of the component a URL',
  description:
    'A Route where the cluster has them, an Ingress with --host, and a loopback URL on Podman, Docker and local. It takes effect with the next push.',
  examples: [
    { title: 'A Route for the only port', command: 'odo url create' },
    {
      title: 'An Ingress at shop.apps.example.com',
      command: 'odo url create shop --port 8080 --host apps.example.com',
    },
    {
      title: 'HTTPS with a self-signed certificate, at once',
      command: 'odo url create shop --host apps.example.com --secure --now',
    },
  ],
  args: [{ name: 'name', description: "Its name (default: the endpoint's, else COMPONENT-PORT)", optional: true }],
  flags: {
    port: { type: 'integer', value: 'PORT', description: "The container's port (default: the only one)" },
    exposedPort: {
      type: 'integer',
      value: 'PORT',
      description: 'The port of this machine, on Podman, Docker and local',
    },
    host: {
      type: 'string',
      value: 'DOMAIN',
      description: 'Make an Ingress for NAME.DOMAIN; with no name, for a unique host there',
    },
    ingress: { type: 'boolean', description: 'Make an Ingress, not a Route; needs --host' },
    ingressClass: { type: 'string', value: 'NAME', description: "The Ingress's class (default: the cluster's)" },
    secure: { type: 'boolean', description: 'Use HTTPS' },
    tlsSecret: {
      type: 'string',
      value: 'NAME',
      description: 'The Secret with the certificate (default: a self-signed one)',
    },
    path: { type: 'string', value: 'PATH', description: 'The path to serve (default: /)' },
    protocol: { type: 'string', value: 'NAME', description: 'http (default), https, ws, wss, tcp or udp' },
    container: {
      type: 'string',
      value: 'NAME',
      description: 'The container (default: the one with the port, else the first)',
    },
    force: { type: 'boolean', short: 'f', description: 'Change the URL of this name, if there is one' },
    ...nowFlag,
    ...namedComponentFlags,
  },
  async run({ args: [name], context, flags, ui }) {
    const { createUrl } = await import('../../../workflows/url/create.js');
    // odo's own default, which scripts may spell out.
    const [port, exposedPort] = [flags.port, flags.exposedPort].map((value) => (value === -1 ? undefined : value));
    const url = await createUrl(context, flags, { ...flags, name, port, exposedPort });
    if (ui.json) return ui.result(json.url(url));
    const outcome = flags.now
      ? `: ${url.address ?? 'the cluster has yet to choose its host'}`
      : '; `odo push` applies it';
    ui.done(`Created the URL ${url.name} for port ${url.spec.port}${outcome}`);
  },
});

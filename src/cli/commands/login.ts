import { defineCommand } from '../command.js';
import * as json from '../../json/index.js';

export default defineCommand({
  path: 'login',
  summary: 'Log in to a cluster',
  description:
    "Checks the credentials with the server, then saves them in the kubeconfig as the current context. A user name and password need OpenShift's OAuth server; a token works on any cluster.",
  examples: [
    { title: 'Log in, and be asked for what is missing', command: 'odo login' },
    { title: 'Log in with a token', command: 'odo login api.example.com:6443 --token "$TOKEN"' },
    {
      title: 'Log in as a user, trusting a private authority',
      command: 'odo login api.example.com:6443 -u developer --certificate-authority ca.crt',
    },
  ],
  args: [{ name: 'server', description: "The API server (default: the current context's)", optional: true }],
  flags: {
    server: { type: 'string', value: 'URL', description: 'The API server, as an alternative to the argument' },
    username: { type: 'string', short: 'u', value: 'NAME', description: 'The user name' },
    password: { type: 'string', short: 'p', value: 'PASSWORD', description: 'The password (default: ask, hidden)' },
    token: {
      type: 'string',
      short: 't',
      value: 'TOKEN',
      description: 'A bearer token',
      conflicts: ['username', 'password'],
    },
    certificateAuthority: {
      type: 'string',
      value: 'FILE',
      description: "The authority that signed the server's certificate",
      complete: 'file',
    },
    insecureSkipTlsVerify: {
      type: 'boolean',
      description: "Do not verify the server's certificate",
      conflicts: ['certificateAuthority'],
    },
  },
  async run({ args, flags, context, ui }) {
    const { login } = await import('../../workflows/cluster/login.js');
    const result = await login(context, { ...flags, server: args[0] ?? flags.server });
    const { server, user, project } = result;
    ui.result(json.login(result), () => [
      `Login successful: you are "${user}" on ${server}.`,
      project ? `Using project "${project}".` : 'You have no project yet. Make one with `odo project create NAME`.',
    ]);
  },
});

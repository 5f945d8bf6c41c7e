import { defineCommand } from '../command.js';

export default defineCommand({
  path: 'logout',
  summary: 'Log out of the current cluster',
  description: 'Removes the token from the kubeconfig and, on OpenShift, revokes it on the server.',
  examples: [{ title: 'Log out', command: 'odo logout' }],
  async run({ context, ui }) {
    const { logout } = await import('../../workflows/cluster/logout.js');
    const { server, user } = await logout(context);
    ui.done(`Logged "${user}" out on ${server}`, { name: user, kind: 'User' });
  },
});

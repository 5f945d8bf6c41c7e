import release from 'virtual:release';
import { defineCommand } from '../command.js';

export default defineCommand({
  path: 'version',
  summary: 'Print the versions of odo, the cluster and Podman',
  examples: [
    { title: 'Print all versions', command: 'odo version' },
    { title: "Print odo's alone", command: 'odo version --client' },
  ],
  flags: { client: { type: 'boolean', description: "Print only odo's version, and contact nothing" } },
  async run({ flags, context, ui }) {
    const others = flags.client
      ? {}
      : await (await import('../../workflows/cluster/version.js')).platformVersions(context);
    const versions = { version: `v${release.version}`, gitCommit: release.commit, ...others };
    ui.result(versions, ({ version, gitCommit, cluster, podman }) => {
      const lines = [
        cluster && `Server: ${cluster.serverURL}`,
        cluster?.openshift && `OpenShift: ${cluster.openshift.version}`,
        cluster?.kubernetes && `Kubernetes: ${cluster.kubernetes.version}`,
        podman && `Podman Client: ${podman.client.version}`,
      ].filter(Boolean);
      return [`odo ${version} (${gitCommit})`, lines.length > 0 ? ['', ...lines] : undefined];
    });
  },
});

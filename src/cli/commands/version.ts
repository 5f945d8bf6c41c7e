import release from 'virtual:release';
import { defineCommand } from '../command.js';
import type { Versions } from '../../workflows/cluster/version.js';
import * as json from '../../json/index.js';

export default defineCommand({
  path: 'version',
  summary: 'Print the versions of odo, the cluster and Podman',
  examples: [
    { title: 'Print all versions', command: 'odo version' },
    { title: "Print odo's alone", command: 'odo version --client' },
  ],
  flags: { client: { type: 'boolean', description: "Print only odo's version, and contact nothing" } },
  async run({ flags, context, ui }) {
    const others: Versions = flags.client
      ? {}
      : await (await import('../../workflows/cluster/version.js')).platformVersions(context);
    const { cluster, podman } = others;
    ui.result(json.versions(release, others), () => {
      const lines = [
        cluster && `Server: ${cluster.server}`,
        cluster?.openshift && `OpenShift: ${cluster.openshift}`,
        cluster?.kubernetes && `Kubernetes: ${cluster.kubernetes}`,
        podman && `Podman Client: ${podman}`,
      ].filter(Boolean);
      return [`odo v${release.version} (${release.commit})`, lines.length > 0 ? ['', ...lines] : undefined];
    });
  },
});

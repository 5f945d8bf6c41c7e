import type { Display } from '../../ui/ui.js';
import type { DeployReport } from '../../workflows/deploy/deploy.js';
import { buildFlags } from '../build-flags.js';
import { defineCommand } from '../command.js';
import { componentFlags, variableFlags } from '../flags.js';
import { offerInit } from '../offer-init.js';
import { yamlDisplay } from '../yaml-display.js';
import * as json from '../../json/index.js';

function showUrls({ urls }: DeployReport): Display {
  return urls.map(({ url, internal }) => (internal ? `${url} (inside the cluster)` : url));
}

export default defineCommand({
  path: 'deploy',
  summary: 'Build the image and run it on the cluster, beside the dev component',
  description:
    "Runs the devfile's deploy command. Without one, it builds ./Dockerfile and derives a Deployment, a Service and URLs from the component.",
  examples: [
    { title: 'Deploy the component of this folder', command: 'odo deploy' },
    {
      title: 'Push to a registry that needs a login',
      command: 'odo deploy --tag quay.io/team/web:1.0 --credentials auth.json',
    },
    { title: 'Check the objects and print them', command: 'odo deploy --dry-run' },
  ],
  flags: {
    ...buildFlags,
    force: {
      type: 'boolean',
      short: 'f',
      description: 'Delete the existing deployment, but for its data, and make it again',
    },
    dryRun: { type: 'boolean', description: 'Print the objects; build and change nothing' },
    ...componentFlags,
    ...variableFlags,
  },
  printsData: true,
  async run({ context, flags, ui }) {
    const { deploy, previewDeploy } = await import('../../workflows/deploy/deploy.js');
    const options = { ...flags, beforeLoad: () => offerInit(context, flags) };
    if (flags.dryRun) {
      const objects = await previewDeploy(context, options);
      return ui.result(json.objectList(objects), await yamlDisplay(ui, objects));
    }
    const report = await deploy(context, options);
    ui.result(json.deployReport(report), () => showUrls(report));
    // odo 3's last line, which scripts look for.
    context.emit({ type: 'info', text: 'Your Devfile has been successfully deployed' });
  },
});

import type { Display } from '../ui/ui.js';
import type { ComponentDescription, Exposure } from '../inspect/description.js';
import type { CommandSummary } from '../inspect/devfile-data.js';
import { healthLines } from './health-display.js';
import { replacedLine } from './replaced-display.js';
import { formatModes } from './modes.js';

function exposures(list: Exposure[] = []): string[] {
  return list.flatMap(({ name, rules = [] }) =>
    rules.flatMap(({ host, paths }) => paths.map((path) => `${name}: ${host}${path}`)),
  );
}

function firstLine(script: string): string {
  const [first = '', ...rest] = script.trim().split(/\r?\n/);
  return rest.length > 0 ? `${first} ...` : first;
}

function commandLine({ name, type, group, isDefault, commandLine, component }: CommandSummary): string {
  const traits = [type, group && (isDefault ? `default ${group}` : group), component].filter(Boolean).join(', ');
  return `${name} (${traits})${commandLine ? `: ${firstLine(commandLine)}` : ''}`;
}

export function displayDescription(description: ComponentDescription): Display {
  const { devfile, commands = [], supportedOdoFeatures: features } = description.devfileData ?? {};
  const { name, displayName, projectType, language, version, description: about, tags } = devfile?.metadata ?? {};
  const facts = {
    Name: name,
    'Display Name': displayName,
    'Project Type': projectType,
    Language: language,
    Version: version,
    Description: about,
    Tags: tags?.join(', '),
    'Running in': formatModes(description.runningIn),
    'Running on': Object.keys(description.runningOn ?? {}).join(', '),
  };
  const components = devfile?.components ?? [];
  return [
    Object.entries(facts).map(([label, value]) => (value ? `${label}: ${value}` : undefined)),
    healthLines(description.health),
    replacedLine(description.replaces),
    {
      heading: 'Dev Control Plane',
      items: (description.devControlPlane ?? []).map(
        ({ platform, localPort, apiServerPath }) => `[${platform}] http://127.0.0.1:${localPort}${apiServerPath}`,
      ),
    },
    {
      heading: 'Forwarded ports',
      items: (description.devForwardedPorts ?? []).map(
        (port) =>
          `[${port.platform}] ${port.localAddress}:${port.localPort} -> ${port.containerName}:${port.containerPort} (${port.portName})`,
      ),
    },
    {
      heading: 'Supported odo features',
      items: features ? [`Dev: ${features.dev}`, `Deploy: ${features.deploy}`, `Debug: ${features.debug}`] : [],
    },
    { heading: 'Commands', items: commands.map(commandLine) },
    { heading: 'Container components', items: components.filter((it) => it.container).map((it) => it.name) },
    { heading: 'Kubernetes components', items: components.filter((it) => it.kubernetes).map((it) => it.name) },
    { heading: 'OpenShift components', items: components.filter((it) => it.openshift).map((it) => it.name) },
    { heading: 'Kubernetes Ingresses', items: exposures(description.ingresses) },
    { heading: 'OpenShift Routes', items: exposures(description.routes) },
  ];
}

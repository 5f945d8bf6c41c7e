/** The names by which services reach each other. */
import type { Position } from '../../base/errors.js';
import { lastSegmentOf } from '../../base/image-name.js';
import { toDnsLabel } from '../../base/names.js';
import type { Template } from '../../component/interpolate.js';
import type { Findings } from '../../devfile/findings.js';
import { isHostname } from '../../devfile/hostnames.js';
import type { Plan } from './plan.js';
import { written } from './read/nodes.js';
import { setVariablesOf } from './values.js';

const NAMES_A_HOST = /HOST|SERVER|ADDR/i;

export class Hostnames {
  private readonly owners = new Map<string, Plan>();
  /** The names that a Service cannot have, each with the one that it gets. */
  private readonly renamed = new Map<string, string>();

  constructor(
    plans: readonly Plan[],
    private readonly findings: Findings,
  ) {
    for (const plan of plans) this.add(plan, plan.service.name, plan.service.position);
    for (const plan of plans) {
      for (const alias of plan.service.aliases) {
        if (setVariablesOf(alias).length === 0) this.add(plan, alias.value, alias.position);
        else findings.warn(alias.position, `The host name ${written(alias)} is left out: it comes from a variable.`);
      }
      for (const { service, alias, position } of plan.service.dependencies) {
        const linked = plans.find((each) => each.service.name === service);
        if (linked && alias) this.add(linked, alias, position);
      }
    }
  }

  of(plan: Plan): string[] {
    return [...this.owners].flatMap(([name, owner]) => (owner === plan ? name : []));
  }

  /** The value of a variable, with the new names where it clearly has a host: in a URL, before a port, or alone in `DB_HOST`. */
  renamedIn(template: Template, variable: string): Template {
    const rename = (text: string): string =>
      text.replace(/[\w.-]+/g, (name, index: number) => {
        const [before, after] = [text.slice(0, index), text.slice(index + name.length)];
        const isInUrl = /(:\/\/|@)$/.test(before) && /^($|[/?,]|:(\d+($|[/?,;])|$))/.test(after);
        const hasPort = /(^|[\s,=(])$/.test(before) && /^:\d+($|[\s,;/)])/.test(after);
        const isAlone = name === text && template.length === 1 && NAMES_A_HOST.test(variable);
        return ((isInUrl || hasPort || isAlone) && this.renamed.get(name)) || name;
      });
    return this.renamed.size > 0 ? template.map((part) => (typeof part === 'string' ? rename(part) : part)) : template;
  }

  private add(plan: Plan, wanted: string, position: Position): void {
    if (!wanted) return;
    const label = toDnsLabel(wanted, 62);
    const name = isHostname(wanted.toLowerCase()) ? wanted.toLowerCase() : isHostname(label) ? label : `x${label}`;
    const owner = this.owners.get(name) ?? plan;
    if (owner !== plan) {
      return this.findings.warn(position, `The host name "${wanted}" leads to "${owner.service.name}" alone.`);
    }
    this.owners.set(name, plan);
    if (name === wanted.toLowerCase() || this.renamed.has(wanted)) return;
    this.renamed.set(wanted, name);
    const hint = 'If your code or its settings name that host, change it there.';
    this.findings.warn(position, `Kubernetes allows no host "${wanted}", so it is called "${name}".`, hint);
  }
}

/** nginx resolves the host of a `proxy_pass` when it starts, and a host name leads to a pod's own address. */
export function warnOfStaleAddresses({ service, binds }: Plan, findings: Findings): void {
  const settings = binds.find(({ purpose, target }) => purpose === 'settings' && target.startsWith('/etc/nginx'));
  if (!settings || service.dependencies.length === 0 || lastSegmentOf(service.image?.value ?? '') !== 'nginx') return;
  findings.warn(
    settings.position,
    `"${service.name}" loses a service whose pod is replaced, as after an edit of .env: nginx looks up a host only once.`,
    "Then run `odo exec -- nginx -s reload` in this component's folder.",
  );
}

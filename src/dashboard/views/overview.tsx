import type { VNode } from 'preact';
import type { ComponentOverview, Service } from '../../api/contract.js';
import { Icon } from '../parts/icon.js';
import { Endpoints } from '../parts/links.js';
import { Problem } from '../parts/problem.js';
import { SaveChart, SaveSummary } from '../parts/saves.js';
import { Sentence } from '../parts/sentence.js';
import { Badges, Status } from '../parts/status.js';
import { addressOf } from '../route.js';

/** Each once, though several components may use it. */
function servicesOf(components: ComponentOverview[]): Service[] {
  return [...new Map(components.flatMap(({ services }) => services).map((each) => [each.name, each])).values()];
}

/** The answer to "is anything wrong?", in one sentence. */
export function headline(components: ComponentOverview[]): string {
  const everything = [...components, ...servicesOf(components)];
  const broken = everything.filter(({ condition }) => condition === 'broken').map(({ name }) => name);
  if (broken.length > 3) return `${broken[0]} and ${broken.length - 1} others are broken`;
  if (broken.length > 0) return `${new Intl.ListFormat('en-GB').format(broken)} ${broken[1] ? 'are' : 'is'} broken`;
  const statuses = components.map(({ status }) => status);
  const counts = [...new Set(statuses)].map((status) => `${statuses.filter((s) => s === status).length} ${status}`);
  return counts.length === 1 ? `All ${counts[0]}` : counts.join(', ');
}

function ComponentCard({ component }: { component: ComponentOverview }): VNode {
  const { name, condition, reason, needs, endpoints, saves, problems } = component;
  const lastSave = saves.at(-1);
  return (
    <article class="card" data-condition={condition} aria-label={name}>
      <div class="card-name">
        <h2>
          <a href={addressOf(name)}>
            {name}
            <Icon name="enter" />
          </a>
        </h2>
        {needs.length > 0 && <p class="muted">needs {needs.map((need) => need.name).join(', ')}</p>}
      </div>
      <div class="card-health">
        <p class="badges">
          <Badges component={component} />
        </p>
        <p class="reason">
          <Sentence text={reason} />
        </p>
      </div>
      <Endpoints endpoints={endpoints} />
      {lastSave && <SaveSummary save={lastSave} />}
      {lastSave && <SaveChart saves={saves} bars={12} />}
      {problems.length > 0 && (
        <div class="card-problems">
          <Problem problem={problems[0]!} folder={component.folder} alreadySaid={reason} />
          <a href={addressOf(name)}>
            {problems.length > 1 ? `Show the ${problems.length} problems and the log` : 'Show the whole log'}
          </a>
        </div>
      )}
    </article>
  );
}

function ServiceCard({ service, components }: { service: Service; components: ComponentOverview[] }): VNode {
  const users = components.filter(({ services }) => services.some(({ name }) => name === service.name));
  return (
    <article class="card" data-condition={service.condition} aria-label={service.name}>
      <div class="card-name">
        <h2>{service.name}</h2>
        <p class="muted">{`${service.type} service`.trim()}</p>
      </div>
      <div class="card-health">
        <p class="badges">
          <Status of={service} />
        </p>
        <p class="reason">Used by {users.map(({ name }) => name).join(', ')}</p>
      </div>
    </article>
  );
}

export function OverviewView({ components }: { components: ComponentOverview[] }): VNode {
  const serviceCards = (areBroken: boolean): VNode[] =>
    servicesOf(components)
      .filter(({ condition }) => (condition === 'broken') === areBroken)
      .map((service) => <ServiceCard key={service.name} service={service} components={components} />);
  return (
    <div class="overview">
      <h1 tabIndex={-1}>{headline(components)}</h1>
      <div class="cards">
        <div class="card-columns" aria-hidden="true">
          <span>Component</span>
          <span>Health</span>
          <span>Endpoints</span>
          <span>Last save</span>
          <span>Recent saves</span>
        </div>
        {serviceCards(true)}
        {components.map((component) => (
          <ComponentCard key={component.name} component={component} />
        ))}
        {serviceCards(false)}
      </div>
    </div>
  );
}

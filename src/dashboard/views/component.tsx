import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { ComponentOverview } from '../../api/contract.js';
import { LogPanel } from '../log/panel.js';
import { LogViewState } from '../log/view-state.js';
import { Endpoints } from '../parts/links.js';
import { Problem } from '../parts/problem.js';
import { Sentence } from '../parts/sentence.js';
import { Badges } from '../parts/status.js';
import type { Session } from '../session/session.js';
import { ActionBar, Activity } from './actions.js';
import { Controls } from './controls.js';
import { Details } from './details.js';

interface Props {
  session: Session;
  component: ComponentOverview;
  all: ComponentOverview[];
}

export function ComponentView({ session, component, all }: Props): VNode {
  const { name, reason, endpoints, problems } = component;
  const log = useMemo(() => new LogViewState(), []);
  const controls = useMemo(() => new Controls(session, name, log), []);
  return (
    <div class="component">
      <div class="component-head">
        <div class="component-title">
          <div class="badges">
            <h1 tabIndex={-1}>{name}</h1>
            <Badges component={component} />
            <Endpoints endpoints={endpoints} />
          </div>
          {!problems.some(({ message }) => message === reason) && (
            <p class="reason">
              <Sentence text={reason} />
            </p>
          )}
        </div>
        <ActionBar component={component} controls={controls} />
      </div>
      <div class="component-main">
        {problems.length > 0 && (
          <section class="problems" aria-label="Problems" tabIndex={0}>
            {problems.map((problem) => (
              <Problem problem={problem} folder={component.folder} />
            ))}
          </section>
        )}
        <Activity controls={controls} />
        <LogPanel name={name} store={session.logOf(name)} view={log} />
      </div>
      <Details component={component} all={all} controls={controls} />
    </div>
  );
}

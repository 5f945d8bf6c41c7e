import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { ComponentProblem } from '../../api/contract.js';
import { formatPosition, type Position } from '../../base/errors.js';
import { Output } from '../log/output.js';
import { withoutColours } from '../log/pieces.js';
import { Icon } from './icon.js';

const NAMES_AN_ERROR = /(?:Error|Exception|\berror|\bpanic|\bfatal)(?::| \[| [A-Z]+\d+:)|\b(?:ERROR|FATAL)\b/;

function SourceLine({ position }: { position: Position }): VNode {
  const { line, column, sourceLine } = position;
  if (sourceLine === undefined) return <code>{formatPosition(position)}</code>;
  const [before, from] = [sourceLine.slice(0, column - 1), sourceLine.slice(column - 1)];
  return (
    <figure class="source">
      <figcaption>{formatPosition(position)}</figcaption>
      <pre>
        <span class="line-number">{line}</span>
        {before}
        <em>{from}</em>
      </pre>
    </figure>
  );
}

/** Scrolled to the first line that names an error, or else to the end. */
function Detail({ text }: { text: string }): VNode {
  const element = useRef<HTMLPreElement>(null);
  useLayoutEffect(() => {
    const box = element.current!;
    const cause = box.querySelector('strong');
    box.scrollTop = cause ? cause.offsetTop - box.clientHeight / 2 : box.scrollHeight;
  }, [text]);
  const lines = text.split('\n');
  const causeIndex = lines.findIndex((line) => NAMES_AN_ERROR.test(withoutColours(line)));
  return (
    <pre ref={element} class="detail" role="group" aria-label="Output" tabIndex={0}>
      {lines.map((line, index) => {
        const output = <Output text={`${line}\n`} />;
        return index === causeIndex ? <strong>{output}</strong> : output;
      })}
    </pre>
  );
}

interface ProblemProps {
  problem: ComponentProblem;
  /** A sentence that stands just above, and need not be repeated. */
  alreadySaid?: string;
}

export function Problem({ problem, alreadySaid }: ProblemProps): VNode {
  const { severity, message, position, detail, hint } = problem;
  const condition = severity === 'error' ? 'broken' : 'warning';
  return (
    <div class="problem" data-condition={condition}>
      {message !== alreadySaid && (
        <p class="message">
          <Icon name={condition} label={severity} />
          <span>{message}</span>
        </p>
      )}
      {position && <SourceLine position={position} />}
      {detail && <Detail text={detail} />}
      {hint && <p class="hint">{hint}</p>}
    </div>
  );
}

import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { ComponentProblem } from '../../api/contract.js';
import { formatPosition, type Position } from '../../base/errors.js';
import { Output } from '../log/output.js';
import { withoutColours } from '../log/pieces.js';
import { Icon } from './icon.js';
import { Sentence } from './sentence.js';

const ROWS_BEFORE_CAUSE = 3;
const NAMES_AN_ERROR = /(?:Error|Exception|\berror|\bpanic|\bfatal)(?::| \[| [A-Z]+\d+:)|\b(?:ERROR|FATAL)\b/;

function SourceLine({ position, folder }: { position: Position; folder: string }): VNode {
  const { file, line, column, sourceLine } = position;
  const isInFolder = ['/', '\\'].some((separator) => file.startsWith(folder + separator));
  const place = formatPosition({ ...position, file: isInFolder ? file.slice(folder.length + 1) : file });
  if (sourceLine === undefined) return <code>{place}</code>;
  const [before, from] = [sourceLine.slice(0, column - 1), sourceLine.slice(column - 1)];
  return (
    <figure class="source">
      <figcaption title={file}>{place}</figcaption>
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
    const lineHeight = parseFloat(getComputedStyle(box).lineHeight);
    const rowOf = ({ offsetTop }: HTMLElement): number => Math.round(offsetTop / lineHeight);
    box.scrollTop = cause ? (rowOf(cause) - ROWS_BEFORE_CAUSE) * lineHeight : box.scrollHeight;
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
  /** The component's, which is left out of a file's path. */
  folder: string;
  /** A sentence that stands just above, and need not be repeated. */
  alreadySaid?: string;
}

export function Problem({ problem, folder, alreadySaid }: ProblemProps): VNode {
  const { severity, message, position, detail, hint } = problem;
  const condition = severity === 'error' ? 'broken' : 'warning';
  return (
    <div class="problem" data-condition={condition}>
      {message !== alreadySaid && (
        <p class="message">
          <Icon name={condition} label={severity} />
          <span>
            <Sentence text={message} />
          </span>
        </p>
      )}
      {position && <SourceLine position={position} folder={folder} />}
      {detail && <Detail text={detail} />}
      {hint && (
        <p class="hint">
          <Sentence text={hint} />
        </p>
      )}
    </div>
  );
}

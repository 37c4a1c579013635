import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { bytes, millis } from '../format.js';
import type { DialogDetail, DialogStep } from '../types.js';
import { HexDump, ValueTree } from './value-tree.js';

interface Lane {
  readonly kind: 'peer' | 'adaptor' | 'sbb';
  readonly title: string;
  readonly note: string;
}

/** An arrow between two lanes, or a mark on one. */
interface Rung {
  readonly from: Lane;
  readonly to?: Lane;
  readonly label: string;
  readonly look: string;
}

function rungOf(step: DialogStep): Rung {
  const adaptor: Lane = { kind: 'adaptor', title: step.adaptor, note: 'adaptor' };
  if (step.kind === 'end') return { from: adaptor, label: `ended: ${step.reason}`, look: 'mark' };
  if (step.kind === 'message') {
    const peer: Lane = { kind: 'peer', title: step.peer, note: `peer · ${step.layer}` };
    const [from, to] = step.direction === 'in' ? [peer, adaptor] : [adaptor, peer];
    return { from, to, label: step.summary, look: 'message' };
  }
  const sbb: Lane = { kind: 'sbb', title: step.sbb, note: step.service };
  if (step.outcome === 'started') return { from: adaptor, to: sbb, label: step.event, look: 'event' };
  if (step.outcome === 'awaited') return { from: adaptor, to: sbb, label: `${step.event} (awaited)`, look: 'event' };
  if (step.outcome === 'failed') return { from: sbb, label: `failed: ${step.error}`, look: 'mark bad' };
  return { from: sbb, label: step.outcome === 'passed' ? 'passed it on' : 'handler finished', look: 'mark' };
}

const idOf = ({ kind, title, note }: Lane): string => JSON.stringify([kind, title, note]);

function Message({ step }: { step: DialogStep & { kind: 'message' } }): JSX.Element {
  const [view, setView] = useState<'Decoded' | 'Bytes'>('Decoded');
  return (
    <div class="opened">
      <div class="tabs">
        {(['Decoded', 'Bytes'] as const).map((name) => (
          <button class="small" aria-pressed={view === name} onClick={() => setView(name)}>
            {name}
          </button>
        ))}
        <small>
          {step.layer} · {bytes(step.length)}
        </small>
      </div>
      {view === 'Decoded' ? <ValueTree value={step.tree} /> : <HexDump hex={step.hex} />}
    </div>
  );
}

/** A dialog's messages and handlers, in time order. A message opens to show its fields and its bytes. */
export function Ladder({ dialog }: { dialog: DialogDetail }): JSX.Element {
  const [opened, setOpened] = useState<number>();
  const rungs = dialog.ladder.map(rungOf);
  const lanes = new Map(rungs.flatMap(({ from, to }) => (to ? [from, to] : [from])).map((lane) => [idOf(lane), lane]));
  const ids = [...lanes.keys()];
  // After the column of times, each lane is two columns, and its line runs between them.
  const lineOf = (lane: Lane): number => 2 * ids.indexOf(idOf(lane)) + 3;
  const style = { '--lanes': ids.length };
  return (
    <div class="scroll">
      <div class="ladder" style={style} role="group" aria-label="Ladder diagram">
        <div class="rung heads">
          {[...lanes.values()].map((lane) => (
            <div class={`lane ${lane.kind}`} style={{ gridColumn: `${lineOf(lane) - 1} / span 2` }}>
              <strong>{lane.title}</strong>
              <small>{lane.note}</small>
            </div>
          ))}
        </div>
        {rungs.map(({ from, to, label, look }, index) => {
          const step = dialog.ladder[index]!;
          const [start, end] = [lineOf(from), to ? lineOf(to) : 0];
          const left = Math.min(start, end);
          // A label may run on to the right of its arrow, so that it seldom has to wrap.
          const place = to
            ? {
                class: `${look} arrow ${end > start ? 'right' : 'left'}`,
                style: { gridColumn: `${left} / -1`, '--reach': Math.abs(end - start) / (2 * ids.length + 2 - left) },
              }
            : { class: look, style: { gridColumn: `${start - 1} / span 2` } };
          const toggle = (): void => setOpened(opened === index ? undefined : index);
          return (
            <div key={index}>
              <div class="rung">
                <time>{step.ms === 0 ? '0' : `+${millis(step.ms)}`}</time>
                {step.kind === 'message' ? (
                  <button {...place} aria-expanded={opened === index} onClick={toggle}>
                    <span class="unseen">
                      {from.title} to {to?.title}:{' '}
                    </span>
                    <span>{label}</span>
                  </button>
                ) : (
                  <div {...place}>
                    <span>{label}</span>
                  </div>
                )}
              </div>
              {opened === index && step.kind === 'message' && <Message step={step} />}
            </div>
          );
        })}
      </div>
      {dialog.incomplete && <p class="notice warn">Some steps are missing, since the trace reached a limit.</p>}
    </div>
  );
}

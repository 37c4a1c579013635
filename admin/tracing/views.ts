import type { z } from 'zod';
import type { MessageStep, Recording, Step } from '../../container/tracing/recording.js';
import type { Trace } from '../../container/tracing/trace.js';
import type { dialogDetail, dialogStep, dialogSummary, traceDetail, traceSummary } from '../api/schemas/traces.js';
import type { Secrets } from '../descriptor/secrets.js';
import { Layers, type TraceSource } from './layers.js';

export type TraceSummary = z.output<typeof traceSummary>;
export type TraceDetail = z.output<typeof traceDetail>;
export type DialogSummary = z.output<typeof dialogSummary>;
export type DialogDetail = z.output<typeof dialogDetail>;
export type DialogStep = z.output<typeof dialogStep>;

/** A title is read from this many messages at most: the segments of the first. */
const TITLE_MESSAGES = 16;

/** A title holds until the node has another secret. */
const titles = new WeakMap<Recording, { readonly text: string; readonly secrets: number }>();

export const isMessage = (step: Step): step is MessageStep => step.kind === 'message';

export const wallTime = ({ started }: Trace, at: number): number => started.wall + (at - started.now);

function hidden(value: unknown, secrets: Secrets): unknown {
  if (typeof value === 'string') return secrets.hide(value);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => hidden(item, secrets));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [secrets.hide(key), hidden(item, secrets)]));
}

async function titleOf(source: TraceSource, recording: Recording): Promise<string> {
  const { secrets } = source;
  const known = titles.get(recording);
  if (known?.secrets === secrets.size) return known.text;
  const { steps } = recording;
  const start = steps.findIndex(isMessage);
  if (start < 0) return steps.find((step) => step.kind === 'sbb')?.event ?? '';
  const leading = steps.slice(start, start + TITLE_MESSAGES);
  const end = leading.findIndex((step) => !isMessage(step));
  const messages = (leading.slice(0, end < 0 ? undefined : end) as MessageStep[]).map(({ message }) => message);
  const layers = await Layers.load(
    source,
    messages.map(({ layer }) => layer),
  );
  const text = secrets.hide(layers.show(messages.map((message) => layers.masked(message)))[0]!.summary);
  titles.set(recording, { text, secrets: secrets.size });
  return text;
}

export function traceView({ id, options, state, started, dialogs, bytes }: Trace): TraceSummary {
  const { kind, value, maxDialogs } = options;
  const startedAt = new Date(started.wall).toISOString();
  return { id, kind, value, state, startedAt, dialogCount: dialogs.length, maxDialogs, bytes };
}

async function dialogView(source: TraceSource, trace: Trace, recording: Recording): Promise<DialogSummary> {
  const title = await titleOf(source, recording);
  const { id, adaptor, subscriber, services, steps, ending, failed, incomplete } = recording;
  const at = new Date(wallTime(trace, steps[0]?.at ?? trace.started.now)).toISOString();
  const ended = ending ?? (recording.wanted ? undefined : 'completed');
  return {
    id: String(id),
    at,
    adaptor,
    subscriber,
    title,
    services: [...services],
    steps: steps.length,
    ended,
    failed,
    incomplete,
  };
}

export async function traceWithDialogs(source: TraceSource, trace: Trace, limit: number): Promise<TraceDetail> {
  const dialogs: DialogSummary[] = [];
  for (const recording of trace.dialogs.slice(-limit).reverse())
    dialogs.push(await dialogView(source, trace, recording));
  return { ...traceView(trace), dialogs };
}

export async function dialogWithLadder(source: TraceSource, trace: Trace, recording: Recording): Promise<DialogDetail> {
  const { secrets } = source;
  const summary = await dialogView(source, trace, recording);
  const steps = recording.steps.slice(0, summary.steps);
  const recorded = steps.filter(isMessage).map(({ message }) => message);
  const layers = await Layers.load(
    source,
    recorded.map(({ layer }) => layer),
  );
  const messages = recorded.map((message) => layers.masked(message));
  const views = layers.show(messages);
  let index = 0;
  const ladder = steps.map((step): DialogStep => {
    const { at, ...rest } = step;
    const ms = Math.round((at - steps[0]!.at) * 1000) / 1000;
    if (rest.kind === 'end') return { ...rest, ms, reason: secrets.hide(rest.reason) };
    if (rest.kind === 'sbb') return { ...rest, ms, error: rest.error && secrets.hide(rest.error) };
    const { direction, peer, layer, bytes } = messages[index]!;
    const view = views[index++]!;
    const cut = rest.length > rest.message.bytes.length;
    return {
      kind: 'message',
      ms,
      adaptor: rest.adaptor,
      direction,
      peer: secrets.hide(peer),
      layer,
      summary: secrets.hide(view.summary),
      tree: hidden(view.tree ?? null, secrets),
      hex: bytes.toString('hex'),
      // Masking changes a message's length, which must not read as a cut.
      length: cut || bytes.length === 0 ? rest.length : bytes.length,
    };
  });
  return { ...summary, ladder };
}

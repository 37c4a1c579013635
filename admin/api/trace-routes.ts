import { z } from 'zod';
import { NotFoundError } from '../../base/errors.js';
import { duration } from '../../container/config-schemas.js';
import { TRACE_DEFAULTS, TRACE_LIMITS } from '../../container/tracing/limits.js';
import type { Recording } from '../../container/tracing/recording.js';
import type { Trace } from '../../container/tracing/trace.js';
import { captureOf } from '../tracing/capture.js';
import { dialogWithLadder, traceView, traceWithDialogs } from '../tracing/views.js';
import { route, type Route } from './route.js';
import { dialogDetail, traceDetail, traceKind, traceSummary } from './schemas/traces.js';

const role = 'operator';
const params = z.object({ id: z.string() });
const dialogCount = z.int().min(1).max(TRACE_LIMITS.dialogs);
const WEEK_MS = 604_800_000;

const newTrace = z
  .strictObject({
    kind: traceKind,
    value: z.string().trim().min(1).max(200).describe('A number, which may end in * to match a prefix; or a name'),
    maxDialogs: dialogCount.optional().describe(`${TRACE_DEFAULTS.maxDialogs} unless given`),
    duration: duration({ min: 1, max: WEEK_MS })
      .optional()
      .describe('How long it takes new dialogs; an hour unless given'),
  })
  .refine(({ kind, value }) => kind !== 'subscriber' || /^\+?[\d\s()-]*[\d*]$/.test(value), {
    path: ['value'],
    error: 'Expected a number such as 447700900001, or the start of one and a *',
  });

function dialogOf(trace: Trace, id: string): Recording {
  const dialog = trace.dialogs.find((each) => String(each.id) === id);
  if (!dialog)
    throw new NotFoundError(`Trace ${trace.id} has no dialog '${id}'. 'tslee trace show ${trace.id}' lists them.`);
  return dialog;
}

export const traceRoutes: readonly Route[] = [
  route({
    method: 'POST',
    path: '/traces',
    summary: 'Start a trace of a subscriber, a service or an adaptor',
    role,
    body: newTrace,
    reply: traceSummary,
    handle({ node: { container }, body: { duration: durationMs, ...options } }) {
      // These throw for a misspelt name, which would otherwise just match nothing.
      if (options.kind === 'service') container.services.get(options.value);
      if (options.kind === 'adaptor') container.adaptors.get(options.value);
      return traceView(container.tracing.start({ ...options, durationMs }));
    },
  }),
  route({
    method: 'GET',
    path: '/traces',
    summary: 'List the traces',
    role,
    reply: z.array(traceSummary),
    handle: ({ node }) => node.container.tracing.all().map(traceView),
  }),
  route({
    method: 'GET',
    path: '/traces/:id',
    summary: 'Show a trace and its newest dialogs',
    role,
    params,
    query: z.strictObject({ limit: z.coerce.number().pipe(dialogCount).default(TRACE_DEFAULTS.maxDialogs) }),
    reply: traceDetail,
    handle: ({ node, params: { id }, query }) => traceWithDialogs(node, node.container.tracing.get(id), query.limit),
  }),
  route({
    method: 'POST',
    path: '/traces/:id/stop',
    summary: 'Stop a trace, and keep what it has',
    role,
    params,
    reply: traceSummary,
    handle({ node, params: { id } }) {
      node.container.tracing.stop(id);
      return traceView(node.container.tracing.get(id));
    },
  }),
  route({
    method: 'DELETE',
    path: '/traces/:id',
    summary: 'Delete a trace',
    role,
    params,
    reply: traceSummary,
    handle({ node, params: { id } }) {
      const trace = node.container.tracing.get(id);
      node.container.tracing.delete(id);
      return traceView(trace);
    },
  }),
  route({
    method: 'GET',
    path: '/traces/:id/dialogs/:dialog',
    summary: "Show a dialog's ladder, with each message decoded",
    role,
    params: params.extend({ dialog: z.string() }),
    reply: dialogDetail,
    handle({ node, params: { id, dialog } }) {
      const trace = node.container.tracing.get(id);
      return dialogWithLadder(node, trace, dialogOf(trace, dialog));
    },
  }),
  route({
    method: 'GET',
    path: '/traces/:id/pcap',
    summary: 'Download a trace, or one of its dialogs, as a capture file',
    role,
    params,
    query: z.strictObject({ dialog: z.string().optional() }),
    reply: 'stream',
    handle({ node, params: { id }, query: { dialog } }) {
      const trace = node.container.tracing.get(id);
      const dialogs = dialog === undefined ? trace.dialogs : [dialogOf(trace, dialog)];
      return { contentType: 'application/vnd.tcpdump.pcap', chunks: captureOf(node, trace, dialogs) };
    },
  }),
];

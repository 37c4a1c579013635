import type { TraceLayer } from '../../container/index.js';
import { blankPacked } from '../../stacks/decoding/packed-text.js';
import { showM3uaDialog } from '../../stacks/decoding/dialog.js';

export const m3uaLayer: TraceLayer = {
  carrier: { transport: 'sctp', port: 2905, ppid: 3 },
  mask: blankPacked,
  show: showM3uaDialog,
};

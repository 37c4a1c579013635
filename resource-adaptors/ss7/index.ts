/** `tslee/ss7`: connectionless SCCP over M3UA, for adaptors to rest on. */
import { defineAdaptor, type AdaptorType } from '../../container/index.js';
import type { SccpProvider } from '../../stacks/sccp/service.js';
import { Ss7Entity } from './adaptor.js';
import { ss7Config, type Ss7Config } from './config.js';

export type { GlobalTitle, Notice, SccpAddress, SccpProvider, SccpUser, Unitdata } from '../../stacks/sccp/service.js';

/** The adaptor type `ss7`: one signalling point. Its link stays the same object across deactivation and activation. */
export const Ss7Adaptor: AdaptorType<Ss7Config, SccpProvider> = defineAdaptor({
  type: 'ss7',
  config: ss7Config,
  layers: { m3ua: async () => (await import('./trace-layer.js')).m3uaLayer },
  shell: {
    starts: ['sctp', 'm3ua', 'sccp'],
    choosing: "End the line with 'stackname NAME'.",
    load: async () => (await import('./shell/handler.js')).ss7Shell,
  },
  create: (context) => new Ss7Entity(context),
});

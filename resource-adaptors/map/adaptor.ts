import {
  ConfigError,
  defineAdaptor,
  UnavailableError,
  type Adaptor,
  type AdaptorContext,
  type AdaptorType,
  type LinkUser,
} from '../../container/index.js';
import type { MapDialog } from '../../stacks/map/dialog.js';
import { MapStack } from '../../stacks/map/stack.js';
import { TcapStack } from '../../stacks/tcap/stack.js';
import { Ss7Adaptor } from '../ss7/index.js';
import { mapConfig, type MapConfig } from './config.js';
import type { MapActivity } from './map-activity.js';
import { MapDialogEndedError } from './map-dialog.js';
import type { MapLink, MapOpenOptions } from './map-link.js';
import { Reception } from './reception.js';

interface Running {
  readonly tcap: TcapStack;
  readonly map: MapStack;
  readonly reception: Reception;
  readonly subsystems: readonly number[];
}

class MapEntity implements Adaptor<MapConfig, MapLink> {
  private running: Running | undefined;

  constructor(private readonly context: AdaptorContext) {}

  activate({ ss7, subsystems, timers, maxDialogs, maxScreenOctets, protocolVersion, peers }: MapConfig): void {
    const { clock, log } = this.context;
    const sccp = this.context.lower(Ss7Adaptor, ss7);
    const tcap = new TcapStack({
      sccp,
      clock,
      log,
      timers: { idle: timers.idle },
      maxDialogs,
      protocolVersion,
      peers,
      tap: (mode) => this.context.tap(mode),
    });
    const map = new MapStack({ tcap, log, timers, endedError: (ending) => new MapDialogEndedError(ending) });
    const reception = new Reception(this.context, maxScreenOctets);
    try {
      for (const ssn of subsystems) map.bind(ssn, reception);
    } catch (error) {
      tcap.close();
      throw error;
    }
    this.running = { tcap, map, reception, subsystems };
  }

  drain(): void {
    if (this.running) this.running.tcap.draining = true;
  }

  resume(): void {
    if (this.running) this.running.tcap.draining = false;
  }

  deactivate(): void {
    this.running?.tcap.close();
    this.running = undefined;
  }

  link(user: LinkUser): MapLink {
    return { open: (options) => this.open(options, user) };
  }

  private open(options: MapOpenOptions, user: LinkUser): MapActivity {
    const { running } = this;
    if (!running) throw new UnavailableError(`The adaptor entity '${this.context.name}' is not active.`);
    const dialog = openDialog(running, options);
    dialog.tc.tap = user.tap() ?? this.context.tap();
    try {
      return user.attach(running.reception.adopt(dialog).activity);
    } catch (error) {
      dialog.abort();
      throw error;
    }
  }
}

function openDialog({ tcap, map, subsystems }: Running, options: MapOpenOptions): MapDialog {
  const { subsystem = subsystems[0]!, destinationReference, originationReference, ...rest } = options;
  if (!subsystems.includes(subsystem)) {
    throw new ConfigError(`The subsystem ${subsystem} is not served. Use one of ${subsystems.join(', ')}.`);
  }
  const openInfo = (destinationReference ?? originationReference) && { destinationReference, originationReference };
  // Draining turns peers away. A session that is finishing may still need a dialog of its own.
  const { draining } = tcap;
  tcap.draining = false;
  try {
    return map.open({ ...rest, localAddress: tcap.localAddress(subsystem), openInfo });
  } finally {
    tcap.draining = draining;
  }
}

/** The adaptor type `map`: MAP and TCAP over an `ss7` entity. */
export const MapAdaptor: AdaptorType<MapConfig, MapLink> = defineAdaptor({
  type: 'map',
  config: mapConfig,
  restsOn: (config) => [{ entity: config.ss7, type: Ss7Adaptor.type }],
  create: (context) => new MapEntity(context),
});

import type { Log } from '../../base/log.js';
import { timerValues, type TimerValues } from '../../base/timer-table.js';
import type { SccpAddress } from '../sccp/service.js';
import type { DialogUser } from '../tc-user/dialog.js';
import { DialogEnvironment } from '../tc-user/environment.js';
import type { DialogEnding } from '../tc-user/errors.js';
import type { ApplicationContext } from '../tc-user/operation.js';
import type { TcProvider } from '../tcap/service.js';
import { isVersion1 } from './contexts.js';
import { MapDialog } from './dialog.js';
import { encodeDialoguePdu, type OpenInfo } from './dialogue-pdu.js';
import { MAP_TIMERS, type MapTimer } from './timers.js';

export type MapUser = DialogUser<MapDialog>;

export interface MapStackOptions {
  readonly tcap: TcProvider;
  readonly log: Log;
  readonly timers?: Partial<TimerValues<MapTimer>>;
  /** Makes the errors of ended dialogs. They are `DialogEndedError`s if absent. */
  readonly endedError?: (ending: DialogEnding) => Error;
}

export interface MapOpenOptions {
  readonly context: ApplicationContext;
  /** Its subsystem must be bound, or no answer arrives. */
  readonly localAddress: SccpAddress;
  readonly remoteAddress: SccpAddress;
  /** Absent, SCCP routes by `remoteAddress`. */
  readonly remotePointCode?: number;
  /** Absent, the Begin has no MAP-OPEN. */
  readonly openInfo?: OpenInfo;
}

/** MAP over one TCAP. */
export class MapStack {
  private readonly tcap: TcProvider;
  private readonly environment: DialogEnvironment;

  constructor({ tcap, log, timers, endedError }: MapStackOptions) {
    this.tcap = tcap;
    this.environment = new DialogEnvironment(log, timerValues(MAP_TIMERS, timers), endedError);
  }

  /**
   * Serves a subsystem, and gives a function that stops. `user` hears every dialog that peers open, until it sets
   * `dialog.user` to another. With no user, their operations are rejected.
   */
  bind(ssn: number, user?: MapUser): () => void {
    return this.tcap.bind(ssn, {
      accept: (tc) => {
        const dialog = new MapDialog(this.environment);
        dialog.tc = tc;
        dialog.user = user;
        return dialog;
      },
    });
  }

  /** A dialog whose Begin goes with its first operations. Throws as `TcProvider.open` does, or `EncodeError`. */
  open(options: MapOpenOptions, user?: MapUser): MapDialog {
    const { context, localAddress, remoteAddress, remotePointCode, openInfo } = options;
    // A bad reference should fail here, at its cause, and not when the Begin goes.
    if (openInfo) encodeDialoguePdu({ open: openInfo });
    const applicationContext = isVersion1(context) ? undefined : context.oid;
    const dialog = new MapDialog(this.environment);
    dialog.context = context;
    dialog.openInfo = openInfo;
    dialog.user = user;
    dialog.tc = this.tcap.open(dialog, { localAddress, remoteAddress, remotePointCode, applicationContext });
    return dialog;
  }
}

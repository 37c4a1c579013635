/** One message as it crossed the wire. */
export interface WireMessage {
  readonly direction: 'in' | 'out';
  /** The outermost protocol of `bytes`, such as `m3ua`. An adaptor type declares it under `layers`. */
  readonly layer: string;
  /** The tap keeps it, so give a copy of anything that will be reused. */
  readonly bytes: Buffer;
  /** What a ladder diagram calls the other side. */
  readonly peer: string;
  /** The two ends as `host:port`, for capture files. */
  readonly local?: string;
  readonly remote?: string;
}

/** Records one dialog for the traces that may want it. */
export interface Tap {
  /** False once no trace wants the dialog. Let go of the tap then. */
  readonly live: boolean;
  message(message: WireMessage): void;
  /** Says how an exchange of no activity ended. It does nothing on an activity's tap. */
  end(reason: string): void;
}

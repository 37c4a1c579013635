import type { WireMessage } from '../../base/tap.js';

/** How one traced message is shown. */
export interface MessageView {
  /** The arrow's label in a ladder, such as `Begin processUnstructuredSS-Request *100#`. */
  readonly summary: string;
  /** Plain JSON. */
  readonly tree: unknown;
}

/** How traces show and save the messages of one protocol. */
export interface TraceLayer {
  /** What carries it in a capture file. `port` is the one by which Wireshark knows it. */
  readonly carrier: { readonly transport: 'tcp' | 'udp' | 'sctp'; readonly port: number; readonly ppid?: number };
  /**
   * A copy with its passwords blanked. Nothing is shown or saved but what this gives. The node's `secrets` are blanked
   * afterwards wherever they stand as UTF-8, UTF-16, URL or JSON text, so look for them only in other codings.
   */
  mask?(bytes: Buffer, secrets: readonly string[]): Buffer;
  /** One view for each of a dialog's messages, which come together since earlier ones may explain later ones. */
  show(messages: readonly WireMessage[]): MessageView[];
}

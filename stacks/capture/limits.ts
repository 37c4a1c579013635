/** What the reader of captures keeps in memory. Past a table's size, its oldest entries are forgotten. */
export const CAPTURE_LIMITS = {
  blockOctets: 16_777_216,
  interfaces: 4096,
  messageOctets: 65_536,
  /** Of IP packets, and apart from those of SCTP messages. */
  fragments: 1024,
  /** The DATA chunks among which a retransmission is noticed. */
  chunks: 100_000,
  tcpStreams: 1024,
  /** Those that wait in one stream for a missing one. */
  tcpSegments: 64,
} as const;

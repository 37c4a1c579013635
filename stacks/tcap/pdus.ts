import type { Code, Problem } from './service.js';

/** A component of Q.773 §3.1. `parameter` is one whole BER element. */
export type Component =
  | { kind: 'invoke'; invokeId: number; linkedId?: number; operation: Code; parameter?: Buffer }
  | { kind: 'result'; invokeId: number; last: boolean; operation?: Code; parameter?: Buffer }
  | { kind: 'error'; invokeId: number; error: Code; parameter?: Buffer }
  | { kind: 'reject'; invokeId?: number; problem: Problem };

/** Who aborted or refused. */
export type Source = 'user' | 'provider';

/** The dialogue portion of Q.773 §3.2. `protocolVersion` is the bit string, such as `'1'`, or absent. */
export type DialoguePdu =
  | { kind: 'aarq' | 'audt'; protocolVersion?: string; applicationContext: string; userInformation?: readonly Buffer[] }
  | {
      kind: 'aare';
      protocolVersion?: string;
      applicationContext: string;
      /** 0 is accepted, 1 is reject-permanent. */
      result: number;
      source: Source;
      diagnostic: number;
      userInformation?: readonly Buffer[];
    }
  | { kind: 'abrt'; source: Source; userInformation?: readonly Buffer[] }
  /** One whole EXTERNAL in a syntax of the user's own. */
  | { kind: 'external'; external: Buffer };

export type MessageKind = 'unidirectional' | 'begin' | 'continue' | 'end' | 'abort';

/** A TCAP message. The kind decides which fields it may have. */
export interface TcapMessage<C = Component> {
  kind: MessageKind;
  otid?: Buffer;
  dtid?: Buffer;
  pAbortCause?: number;
  dialogue?: DialoguePdu;
  components?: readonly C[];
}

/** The first component of a message that could not be read. */
export interface DamagedComponent {
  readonly kind: 'damaged';
  /** What its tag says that it is. */
  readonly claims: Component['kind'] | undefined;
  readonly invokeId: number | undefined;
  readonly problem: Problem;
}

/** What could be read of a received message. */
export interface Received extends Omit<TcapMessage<Component | DamagedComponent>, 'kind'> {
  kind: MessageKind | 'unknown';
  /** The P-abort cause that a damaged transaction portion earns. */
  transactionFault?: number;
  dialogueDamaged?: boolean;
}

export const UNRECOGNIZED_MESSAGE_TYPE = 0;
export const UNRECOGNIZED_TRANSACTION_ID = 1;
export const BADLY_FORMATTED_TRANSACTION_PORTION = 2;
export const INCORRECT_TRANSACTION_PORTION = 3;
export const RESOURCE_LIMITATION = 4;

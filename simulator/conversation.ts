import { isEnding, type Ending, type Screen, type UssdSession } from './ussd-session.js';

/** Whoever holds the handset: a person or a script. */
export interface Subscriber {
  see?(screen: Screen): void;
  /** The reply to the question last seen. Undefined hangs up. */
  answer(): string | undefined | Promise<string | undefined>;
}

/** Takes a session to its end. */
export async function converse(session: UssdSession, subscriber: Subscriber): Promise<Ending> {
  try {
    for (;;) {
      const screen = await session.next();
      subscriber.see?.(screen);
      if (isEnding(screen)) return screen;
      if (screen.kind === 'notice') continue;
      const answer = subscriber.answer();
      // The node may give up while the subscriber thinks.
      const reply = typeof answer === 'object' ? await Promise.race([answer, session.ended]) : answer;
      if (typeof reply === 'string') session.reply(reply);
      else session.hangUp();
    }
  } finally {
    session.hangUp();
  }
}

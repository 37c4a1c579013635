import { OnEvent, Sbb } from 'tslee';
import { UssdDialled, type UssdSession } from 'tslee/map';
import { fitUssd, ussdLength } from 'tslee/sms';

/** `*101*TEXT#` ends with TEXT. */
@Sbb('echo')
export class EchoSbb {
  @OnEvent(UssdDialled, { initial: ({ code }) => code.startsWith('*101*') && code.endsWith('#') })
  onDialled({ code }: UssdDialled, session: UssdSession): void {
    session.end(code.slice('*101*'.length, -1));
  }
}

/** `*125#` and `*125*…#` ask one question, and quote the answer. */
@Sbb('question')
export class QuestionSbb {
  @OnEvent(UssdDialled, { initial: ({ code }) => code === '*125#' || (code.startsWith('*125*') && code.endsWith('#')) })
  async onDialled(_dialled: UssdDialled, session: UssdSession): Promise<void> {
    let answer = await session.ask('What is your answer?');
    const quote = `You said: ${answer}`;
    if (ussdLength(quote) <= session.maxScreenOctets) return session.end(quote);
    // An answer can fill a screen by itself, or more where the network's screens are small.
    for (let fits; (fits = fitUssd(answer, session.maxScreenOctets)) < answer.length; answer = answer.slice(fits)) {
      await session.notify(answer.slice(0, fits));
    }
    session.end(answer);
  }
}

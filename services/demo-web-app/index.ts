import { OnEvent, Sbb } from 'tslee';
import { HttpRequested, type HttpExchange } from 'tslee/http';

/** A USSD application of the usual kind. It keeps no state, since `text` holds every input so far. */
@Sbb('web-app')
export class WebAppSbb {
  @OnEvent(HttpRequested, { initial: (request) => request.method === 'POST' && request.path === '/ussd' })
  onRequested(request: HttpRequested, exchange: HttpExchange): void {
    const form = request.form();
    const [choice, ...name] = (form.get('text') ?? '').split('*');
    exchange.respond(screenFor(choice, name, form.get('phoneNumber') || 'unknown'));
  }
}

function screenFor(choice: string | undefined, name: string[], phoneNumber: string): string {
  if (!choice) return 'CON Welcome to the web demo\n1 My number\n2 Greet me';
  if (choice === '1') return `END Your number is ${phoneNumber}`;
  if (choice === '2') return name.length > 0 ? `END Hello, ${name.join('*')}!` : 'CON What is your name?';
  return 'END Invalid choice';
}

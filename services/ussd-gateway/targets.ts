import { duration, secret, z } from 'tslee';

/** An HTTP application. What it leaves out comes from the gateway's own settings. */
export interface Application {
  readonly url: string;
  readonly format?: 'form' | 'json';
  readonly eventUrl?: string;
  readonly timeout?: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly networkCode?: string;
}

/** Where a rule or an option leads: exactly one of `url`, `menu` and `end`. */
export interface Target extends Partial<Application> {
  readonly menu?: Menu;
  readonly end?: string;
}

export interface Menu {
  readonly text?: string;
  readonly options: readonly MenuOption[];
}

export interface MenuOption extends Target {
  readonly key?: string;
  readonly label: string;
}

/** The longest text of one screen, before paging. */
export const MAX_TEXT = 10_000;

export const screenText = z.string().min(1).max(MAX_TEXT);
export const timeout = duration({ min: 10, max: 120_000 });
export const networkCode = z.string().regex(/^\d{5,6}$/, 'Expected an MCC and an MNC, such as 23415');
export const key = z.string().regex(/^[\d*#]{1,4}$/, 'Expected up to four of the keys 0 to 9, * and #');
export const label = z.string().regex(/^.{1,160}$/, 'Expected one line of up to 160 characters');

const url = z
  .string()
  .refine((text) => /^https?:\/\/[^\s/]\S*$/i.test(text) && URL.canParse(text), {
    error: 'Expected a URL such as http://127.0.0.1:3000/ussd',
  })
  .refine((text) => !/^\w+:\/\/[^/?#]*@/.test(text), {
    error:
      'A password in a URL would be shown with the configuration. Send it in an Authorization header, under headers',
  });

const headers = z.record(
  z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/, 'Expected the name of an HTTP header'),
  secret().refine((value) => /^[\t\x20-\x7e]*$/.test(value), 'Expected one line of ASCII text'),
);

const menu: z.ZodType<Menu> = z.lazy(() =>
  z.strictObject({
    text: screenText.optional().describe('What stands above the options'),
    options: z.array(option).min(1).max(90),
  }),
);

export const applicationFields = {
  format: z.enum(['form', 'json']).optional().describe('How requests are sent; form unless given'),
  eventUrl: url.optional().describe('Where the application is told how each session ended'),
  timeout: timeout.optional().describe('How long this application may take to answer'),
  headers: headers.optional().describe('Sent with every request, to url and to eventUrl'),
  networkCode: networkCode.optional().describe('The networkCode that this application is given'),
};

export const targetFields = {
  url: url.optional().describe('The HTTP application that serves the session'),
  ...applicationFields,
  menu: menu.optional().describe('A menu to show'),
  end: screenText.optional().describe('A text that ends the session'),
};

export function checkTarget(target: Target, context: z.RefinementCtx): void {
  const fail = (message: string, ...path: string[]): void => context.addIssue({ code: 'custom', message, path });
  if ([target.url, target.menu, target.end].filter((given) => given !== undefined).length !== 1) {
    fail('Give exactly one of url, menu and end');
  }
  if (target.url === undefined) {
    for (const name of Object.keys(applicationFields)) if (name in target) fail('This applies only beside a url', name);
  } else if (target.eventUrl === target.url) {
    fail('This must differ from url, where an event would be taken for an input', 'eventUrl');
  }
}

const option = z
  .strictObject({
    key: key.optional().describe('What chooses it; its place in the list unless given'),
    label,
    ...targetFields,
  })
  .superRefine(checkTarget);

export function keyOf(option: MenuOption, index: number): string {
  return option.key ?? String(index + 1);
}

import { TsleeError, z } from 'tslee';
import type { HttpResponse } from 'tslee/http';
import { MAX_TEXT } from './targets.js';

/** What an application wants shown. */
export interface Reply {
  readonly text: string;
  readonly end: boolean;
}

const jsonReply = z.object({ text: z.string(), end: z.boolean() });

/** It never quotes the body, which may repeat what the subscriber typed. */
function wrong(what: string): TsleeError {
  return new TsleeError('wrong-reply', `The application's reply ${what}.`);
}

/** Reads `CON …`, `END …` or `{"text": …, "end": …}`. */
export function readReply(response: HttpResponse): Reply {
  if (!response.ok) {
    const hint =
      response.status >= 300 && response.status < 400 ? '; redirects are not followed, so correct the url' : '';
    throw wrong(`has the status ${response.status}${hint}`);
  }
  const body = response.text().trim();
  const { text, end } = body.startsWith('{') ? fromJson(response.json()) : fromText(body);
  if (text.length > MAX_TEXT) throw wrong(`is over ${MAX_TEXT} characters`);
  return { text: text.replace(/\r\n?/g, '\n'), end };
}

function fromText(body: string): Reply {
  const keyword = /^(CON|END)(?:\s+|$)/.exec(body);
  if (!keyword) throw wrong(body ? "starts with neither 'CON ' nor 'END '" : 'is empty');
  return { text: body.slice(keyword[0].length), end: keyword[1] === 'END' };
}

function fromJson(json: unknown): Reply {
  const { data } = jsonReply.safeParse(json);
  if (!data) throw wrong("is JSON without a string 'text' and a boolean 'end'");
  return data;
}

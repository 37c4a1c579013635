import type { JSX } from 'preact';
import type { Alarm, Peer } from '../types.js';
import { Badge, type Tone } from './layout.js';

// One vocabulary of states and colours for all pages.

export type Look = readonly [tone: Tone, word: string];

const TONES = { active: 'good', draining: 'warn', inactive: 'off', failed: 'bad' } as const;

/** Of an adaptor entity or a service. */
export function stateLook({ state, failing }: { state: keyof typeof TONES; failing?: boolean }): Look {
  return state === 'active' && failing ? ['warn', 'failing'] : [TONES[state], state];
}

export const peerLook = ({ up, state }: Peer): Look => [up ? 'good' : 'warn', state];

export function alarmLook({ level }: Alarm): Look {
  return [level === 'critical' || level === 'major' ? 'bad' : 'warn', level];
}

export function State({ look: [tone, word] }: { look: Look }): JSX.Element {
  return <Badge tone={tone}>{word}</Badge>;
}

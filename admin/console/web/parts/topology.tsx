import type { JSX } from 'preact';
import { path } from '../api.js';
import { figure } from '../format.js';
import type { Overview } from '../types.js';
import { peerLook, stateLook, type Look } from './states.js';

const BOX = { width: 176, height: 46, gapX: 76, gapY: 10, top: 26 };

interface Box {
  readonly id: string;
  readonly column: number;
  readonly title: string;
  readonly note: string;
  readonly look: Look;
  readonly href: string;
  readonly hint?: string;
  /** The boxes to its left that it is joined to, each with the link's name if it has one. */
  readonly from: readonly (readonly [id: string, link?: string])[];
}

function boxesOf({ adaptors, services }: Overview): Box[] {
  const named = new Map(adaptors.map((adaptor) => [adaptor.name, adaptor]));
  const height = (name: string): number =>
    Math.max(0, ...(named.get(name)?.restsOn ?? []).map((lower) => height(lower) + 1));
  const layers = Math.max(0, ...adaptors.map(({ name }) => height(name))) + 1;
  const isBelow = new Set(adaptors.flatMap(({ restsOn }) => restsOn));
  const rate = (value: number): string => (value > 0 ? ` · ${figure(value)}/s` : '');
  return [
    ...adaptors.flatMap(({ name, peers }) =>
      peers.map((peer, index) => ({
        id: `peer:${name}:${index}`,
        column: 0,
        title: peer.name,
        note: peer.state,
        look: peerLook(peer),
        href: path`#/adaptors/${name}`,
        hint: peer.reason,
        from: [],
      })),
    ),
    ...adaptors.map((adaptor) => ({
      id: `adaptor:${adaptor.name}`,
      // One that nothing rests on and that has no peers stands next to the services, so that no line crosses a box.
      column: isBelow.has(adaptor.name) ? height(adaptor.name) + 1 : layers,
      title: adaptor.name,
      note: `${adaptor.type} · ${stateLook(adaptor)[1]}${rate(adaptor.rate)}`,
      look: stateLook(adaptor),
      href: path`#/adaptors/${adaptor.name}`,
      hint: adaptor.failure,
      from: [
        ...adaptor.peers.map((_, index) => [`peer:${adaptor.name}:${index}`] as const),
        ...adaptor.restsOn.map((lower) => [`adaptor:${lower}`] as const),
      ],
    })),
    ...services.map((service) => ({
      id: `service:${service.name}`,
      column: layers + 1,
      title: service.name,
      note: `${stateLook(service)[1]}${rate(service.rate)}`,
      look: stateLook(service),
      href: path`#/services/${service.name}`,
      from: [
        ...service.hears
          .filter((name) => !Object.values(service.links).includes(name))
          .map((name) => [`adaptor:${name}`] as const),
        ...Object.entries(service.links).map(([link, name]) => [`adaptor:${name}`, link] as const),
      ],
    })),
  ];
}

/** Orders each column by where its boxes' lines come from, which undoes most crossings. */
function place(boxes: readonly Box[]): { at: Map<string, [x: number, y: number]>; columns: Box[][]; height: number } {
  const numbers = [...new Set(boxes.map(({ column }) => column))].sort((a, b) => a - b);
  const columns = numbers.map((number) => boxes.filter(({ column }) => column === number));
  const step = BOX.height + BOX.gapY;
  const tallest = Math.max(...columns.map(({ length }) => length));
  const at = new Map<string, [number, number]>();
  const pull = ({ from }: Box): number =>
    from.length ? from.reduce((sum, [id]) => sum + (at.get(id)?.[1] ?? 0), 0) / from.length : 1e6;
  for (const [index, column] of columns.entries()) {
    column.sort((a, b) => pull(a) - pull(b));
    const top = BOX.top + ((tallest - column.length) * step) / 2;
    column.forEach(({ id }, row) => at.set(id, [index * (BOX.width + BOX.gapX), top + row * step]));
  }
  return { at, columns, height: BOX.top + tallest * step - BOX.gapY };
}

const cut = (text: string, length: number): string => (text.length > length ? `${text.slice(0, length - 1)}…` : text);

export function Topology({ overview }: { overview: Overview }): JSX.Element {
  const boxes = boxesOf(overview);
  const { at, columns, height } = place(boxes);
  const width = columns.length * (BOX.width + BOX.gapX) - BOX.gapX;
  const tones = new Map(boxes.map(({ id, look }) => [id, look[0]]));
  const kinds = columns.map(([first]) => first!.id.split(':')[0]!);
  const line = ({ id, look }: Box, [from, link]: Box['from'][number]): JSX.Element | undefined => {
    if (!at.has(from)) return undefined;
    const [[x1, y1], [x2, y2]] = [at.get(from)!, at.get(id)!];
    const [start, bend, middle] = [x1 + BOX.width, x2 - BOX.gapX / 2, BOX.height / 2];
    const up = tones.get(from) === 'good' && look[0] !== 'off' && look[0] !== 'bad';
    return (
      <path
        class={`edge${up ? ' up' : ''}${link ? ' link' : ''}`}
        d={`M${start} ${y1 + middle}H${x2 - BOX.gapX}C${bend} ${y1 + middle} ${bend} ${y2 + middle} ${x2} ${y2 + middle}`}
      >
        {link && <title>The link '{link}'</title>}
      </path>
    );
  };
  return (
    <div class="scroll topology">
      <svg
        viewBox={`-2 0 ${width + 4} ${height + 2}`}
        style={{ minWidth: width * 0.8, maxWidth: width * 1.1 }}
        role="group"
        aria-label="Peers, adaptors and services"
      >
        {kinds.map(
          (kind, index) =>
            kinds[index - 1] !== kind && (
              <text class="heading" x={index * (BOX.width + BOX.gapX)} y={12}>
                {kind}s
              </text>
            ),
        )}
        {boxes.flatMap((box) => box.from.map((from) => line(box, from)))}
        {columns.flat().map(({ id, title, note, look, href, hint }) => (
          <a key={id} href={href} class={`box ${look[0]}`}>
            <g transform={`translate(${at.get(id)!.join(' ')})`}>
              <title>{hint ?? title}</title>
              <rect width={BOX.width} height={BOX.height} rx={8} />
              <circle cx={16} cy={BOX.height / 2} r={4.5} />
              <text x={30} y={20}>
                {cut(title, 19)}
              </text>
              <text x={30} y={35} class="note">
                {cut(note, 26)}
              </text>
            </g>
          </a>
        ))}
      </svg>
    </div>
  );
}

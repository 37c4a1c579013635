import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import UPlot from 'uplot';
import { clockTime, short } from '../format.js';
import { useEvent } from '../hooks.js';
import type { Sample } from '../types.js';

export interface Series {
  readonly label: string;
  readonly of: keyof Sample;
  /** A CSS variable. */
  readonly colour: string;
}

interface Props {
  readonly label: string;
  readonly samples: readonly Sample[];
  readonly series: readonly Series[];
  readonly format: (value: number) => string;
}

const HEIGHT = 170;
const SHORTEST_SPAN_S = 60;

function options(box: HTMLElement, { series, format }: Props): UPlot.Options {
  const style = getComputedStyle(box);
  const colour = (name: string): string => style.getPropertyValue(name).trim();
  const axis = { stroke: colour('--muted'), font: `11px ${style.fontFamily}`, ticks: { show: false } };
  const shown = (chart: UPlot, value: number | null, index: number, at: number | null): string => {
    const figure = at === null ? chart.data[index]?.at(-1) : value;
    return figure === null || figure === undefined ? '–' : format(figure);
  };
  return {
    width: box.clientWidth,
    height: HEIGHT,
    padding: [10, 12, 0, 0],
    cursor: { y: false, drag: { x: false }, sync: { key: 'overview' } },
    scales: {
      x: { range: (_, min, max) => [Math.min(min, max - SHORTEST_SPAN_S), max] },
      y: { range: (_, _min, max) => [0, Math.max(1, max * 1.15)] },
    },
    axes: [
      {
        ...axis,
        size: 28,
        space: 90,
        grid: { show: false },
        values: (_, ticks) => ticks.map((tick) => clockTime(tick * 1000)),
      },
      {
        ...axis,
        size: 42,
        space: 36,
        grid: { stroke: colour('--line'), width: 1 },
        values: (_, ticks) => ticks.map(short),
      },
    ],
    series: [
      { class: 'time' },
      ...series.map(({ label, colour: name }, index) => ({
        label,
        stroke: colour(name),
        fill: index === 0 ? `${colour(name)}1c` : undefined,
        width: 1.75,
        points: { size: 4, fill: colour(name), show: false, filter: lonePoints },
        value: shown,
      })),
    ],
  };
}

/** A value between two gaps has no line, so it gets a dot. */
function lonePoints(chart: UPlot, index: number): number[] {
  const values = chart.data[index] as (number | null)[];
  return values.flatMap((value, at) =>
    value !== null && !values[at - 1] && !values[at + 1] && value > 0 && values[at - 1] !== 0 ? at : [],
  );
}

export function Chart(props: Props): JSX.Element {
  const { label, samples, series } = props;
  const box = useRef<HTMLDivElement>(null);
  const chart = useRef<UPlot>();
  const [theme, setTheme] = useState(0);
  const data: UPlot.AlignedData = [
    samples.map(({ at }) => at / 1000),
    ...series.map(({ of }) => samples.map((sample) => sample[of])),
  ];

  useEvent('theme', () => setTheme(theme + 1));
  useEffect(() => {
    const element = box.current!;
    const plot = (chart.current = new UPlot(options(element, props), data, element));
    const observer = new ResizeObserver(() => plot.setSize({ width: element.clientWidth, height: HEIGHT }));
    observer.observe(element);
    return () => (observer.disconnect(), plot.destroy());
  }, [theme]);
  useEffect(() => chart.current?.setData(data), [samples]);
  return <div class="chart" ref={box} role="figure" aria-label={label} />;
}

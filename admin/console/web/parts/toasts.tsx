import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { useEvent } from '../hooks.js';

interface Toast {
  readonly message: string;
  readonly tone: 'good' | 'bad';
}

const SHOWN_MS = { good: 4000, bad: 12_000 };

export function Toasts(): JSX.Element {
  const [toasts, setToasts] = useState<readonly Toast[]>([]);
  useEvent<Toast>('toast', (toast) => {
    setToasts((old) => [...old.slice(-2), toast]);
    setTimeout(() => setToasts((old) => old.filter((other) => other !== toast)), SHOWN_MS[toast.tone]);
  });
  return (
    <div class="toasts" role="status">
      {toasts.map(({ message, tone }) => (
        <p class={`notice ${tone}`}>{message}</p>
      ))}
    </div>
  );
}

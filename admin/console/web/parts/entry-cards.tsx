import type { ComponentChildren as Children, JSX } from 'preact';
import { call } from '../api.js';
import { useAction, useMay } from '../hooks.js';
import { Select } from './controls.js';
import { Card } from './layout.js';
import { ValueTree } from './value-tree.js';

// What an adaptor's page and a service's have in common.

const LEVELS = ['debug', 'info', 'warn', 'error', 'silent', ['', "the node's"]] as const;

export function LogLevel({ route, level }: { route: string; level: string }): JSX.Element {
  const { run } = useAction();
  const set = (logLevel: string): void =>
    void run(() => call('PATCH', route, { logLevel: logLevel || null }).then(() => 'The log level is set.'));
  return useMay('admin') ? <Select aria-label="Log level" value={level} options={LEVELS} set={set} /> : <>{level}</>;
}

export function ConfigCard({ config, actions }: { config: object; actions: Children }): JSX.Element {
  return (
    <Card title="Configuration" actions={actions}>
      {Object.keys(config).length > 0 ? (
        <div class="tall" tabIndex={0}>
          <ValueTree value={config} />
        </div>
      ) : (
        <p class="muted">There is nothing to set.</p>
      )}
    </Card>
  );
}

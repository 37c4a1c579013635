import type { Container } from '../container.js';
import type { FoundRoute } from './offer.js';

/** The declared route for a request. `path` is decoded, and is what follows `/api/v1/`. */
export function findRoute({ adaptors, services }: Container, method: string, path: string): FoundRoute | undefined {
  const steps = path.split('/');
  if (steps[0] === 'adaptors') return adaptors.find(steps[1] ?? '')?.offer.find(method, steps.slice(2));
  for (const { offer } of services.all()) {
    const found = offer.find(method, steps);
    if (found) return found;
  }
  return undefined;
}

import type { Settings } from './config.js';
import { footer } from './pages.js';
import type { Screens } from './screens.js';
import { keyOf, type Menu, type Target } from './targets.js';

/**
 * Leads the subscriber through declared menus, to an end text or an application. It takes its choices from `ahead`
 * while they last, and leaves the rest there.
 */
export async function walkMenus(start: Target, ahead: string[], screens: Screens, settings: Settings): Promise<Target> {
  const { texts, menus } = settings;
  const trail = [start];
  for (let mistakes = 0; mistakes < menus.attempts;) {
    const here = trail.at(-1)!;
    if (!here.menu) return here;
    const nested = trail.length > 1;
    const text =
      (mistakes > 0 ? `${texts.invalidChoice}\n` : '') + render(here.menu) + (nested ? footer(menus.back) : '');
    const choice = (ahead.shift() ?? (await screens.ask(text))).trim();
    const chosen = here.menu.options.find((option, index) => keyOf(option, index) === choice);
    if (chosen) {
      trail.push(chosen);
      mistakes = 0;
    } else if (nested && choice === menus.back.key) {
      trail.pop();
      mistakes = 0;
    } else {
      // What was dialled after a wrong turn was meant for another menu.
      ahead.length = 0;
      mistakes++;
    }
  }
  return { end: texts.tooManyAttempts };
}

function render({ text, options }: Menu): string {
  const lines = options.map((option, index) => `${keyOf(option, index)} ${option.label}`);
  return (text ? [text.trimEnd(), ...lines] : lines).join('\n');
}

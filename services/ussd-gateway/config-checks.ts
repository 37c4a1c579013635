import type { z } from 'tslee';
import { fitUssd } from 'tslee/sms';
import { footer, type Key, type Paging } from './pages.js';
import { keyOf, type Menu, type Target } from './targets.js';

export const MAX_MENU_DEPTH = 10;
/** The characters of any alphabet that a page must hold beside its keys. */
const LEAST_PAGE = 8;

type Path = (string | number)[];

interface Checked {
  readonly rules: readonly (Target & { readonly code: string })[];
  readonly paging: Paging;
  readonly menus: { readonly back: Key };
  readonly push?: { readonly menus: Readonly<Record<string, Target>> };
}

/** Finds what is wrong only in the light of other settings. */
export function checkSettings({ rules, paging, menus, push }: Checked, context: z.RefinementCtx): void {
  const fail = (path: Path, message: string): void => context.addIssue({ code: 'custom', message, path });

  const reserved = new Map<string, string>();
  for (const [name, { key }] of Object.entries({
    'paging.more': paging.more,
    'paging.back': paging.back,
    'menus.back': menus.back,
  })) {
    if (reserved.has(key)) fail([...name.split('.'), 'key'], `${key} is already the key of ${reserved.get(key)}`);
    else reserved.set(key, name);
  }

  if (fitUssd('я'.repeat(LEAST_PAGE), paging.maxOctets, footer(paging.more, paging.back)) < LEAST_PAGE) {
    fail(['paging'], 'The keys and labels leave no room for a UCS-2 text. Shorten the labels, or raise maxOctets');
  }

  const checkMenu = (menu: Menu, path: Path, depth: number): void => {
    if (depth > MAX_MENU_DEPTH) return fail(path, `Menus may be nested at most ${MAX_MENU_DEPTH} deep`);
    const taken = new Map(reserved);
    // The first menu has nowhere to go back to.
    if (depth === 1) taken.delete(menus.back.key);
    menu.options.forEach((option, index) => {
      const key = keyOf(option, index);
      const at = [...path, 'options', index];
      if (taken.has(key)) fail(at, `${key} is already the key of ${taken.get(key)}. Give this option another key`);
      taken.set(key, `'${option.label}'`);
      if (option.menu) checkMenu(option.menu, [...at, 'menu'], depth + 1);
    });
  };

  const codes = new Set<string>();
  rules.forEach(({ code, menu }, index) => {
    if (codes.has(code)) fail(['rules', index, 'code'], `An earlier rule has the code ${code}. Remove one of them`);
    codes.add(code);
    if (menu) checkMenu(menu, ['rules', index, 'menu'], 1);
  });
  for (const [name, { menu }] of Object.entries(push?.menus ?? {})) {
    if (menu) checkMenu(menu, ['push', 'menus', name, 'menu'], 1);
  }
}

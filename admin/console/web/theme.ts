const KEY = 'tslee-theme';
const system = matchMedia('(prefers-color-scheme: dark)');

export const isDark = (): boolean => (localStorage.getItem(KEY) ?? (system.matches ? 'dark' : 'light')) === 'dark';

export function applyTheme(): void {
  document.documentElement.dataset['theme'] = isDark() ? 'dark' : 'light';
  dispatchEvent(new Event('theme'));
}

/** Choosing what the system has anyway goes back to following it. */
export function toggleTheme(): void {
  const dark = !isDark();
  if (dark === system.matches) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, dark ? 'dark' : 'light');
  applyTheme();
}

system.addEventListener('change', applyTheme);

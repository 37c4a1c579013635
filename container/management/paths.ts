/** Steps that are a word or a `:name`, the first of them a word. */
export const ROUTE_PATH = /^\/\w[\w.-]*(\/(\w[\w.-]*|:[A-Za-z]\w*))*$/;

export const stepsOf = (path: string): string[] => path.split('/').slice(1);

const isParam = (step: string): boolean => step.startsWith(':');

export function paramsOf(path: string): string[] {
  return stepsOf(path).flatMap((step) => (isParam(step) ? step.slice(1) : []));
}

/** The path without its parameters' names. In descending order of these, a word comes before a parameter. */
export const shapeOf = (path: string): string => path.replace(/:\w+/g, '!');

/** Whether some request would fit both. */
export function overlap(one: string, other: string): boolean {
  const [a, b] = [stepsOf(one), stepsOf(other)];
  return a.length === b.length && a.every((step, at) => step === b[at] || isParam(step) || isParam(b[at]!));
}

/** The parameters, if these decoded steps fit the declared ones. */
export function fit(declared: readonly string[], steps: readonly string[]): Record<string, string> | undefined {
  if (declared.length !== steps.length) return undefined;
  const params: Record<string, string> = {};
  for (const [at, step] of declared.entries()) {
    if (isParam(step) && steps[at]) params[step.slice(1)] = steps[at];
    else if (step !== steps[at]) return undefined;
  }
  return params;
}

import { callsFunction, namedFields, type PlanStep } from '../../dataset/plan.js';

/** Which of the columns `names` these steps look at or pass on. */
export function neededColumns(names: readonly string[], steps: readonly PlanStep[]): readonly string[] {
  const needed = new Set<string>();
  let hasJoined = false;
  for (const step of steps) {
    const keys = 'keys' in step ? step.keys : [];
    const takesWholeRow = !keys || keys.some(({ field }) => field === undefined);
    if (takesWholeRow || callsFunction(step)) return names;
    for (const { field } of namedFields([step])) {
      // A join adds `_right` to a name only if both sides have it, so both have to keep it.
      const given = [String(field), String(field).split('.')[0] as string];
      const wanted = hasJoined ? given.flatMap((name) => withoutSuffixes(name)) : given;
      const found = names.filter((name) => wanted.includes(name));
      // A column's number counts all columns, and the message about a wrong name lists them all.
      if (found.length === 0 && (!hasJoined || /^\d+$/.test(String(field)))) return names;
      for (const name of found) needed.add(name);
    }
    if (step.kind === 'select' || step.kind === 'group') return names.filter((name) => needed.has(name));
    hasJoined ||= step.kind === 'join';
  }
  return names;
}

function withoutSuffixes(name: string): string[] {
  return name.endsWith('_right') ? [name, ...withoutSuffixes(name.slice(0, -'_right'.length))] : [name];
}

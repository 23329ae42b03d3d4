/** The Levenshtein distance, one row at a time. */
function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let fromIndex = 0; fromIndex < from.length; fromIndex++) {
    const next = [fromIndex + 1];
    for (let toIndex = 0; toIndex < to.length; toIndex++) {
      const replaced = row[toIndex] + (from[fromIndex] === to[toIndex] ? 0 : 1);
      next.push(Math.min(replaced, row[toIndex + 1] + 1, next[toIndex] + 1));
    }
    row = next;
  }
  return row[to.length];
}

export function nearestName(name: string, candidates: readonly string[]): string {
  const distances = candidates.map((known) =>
    editDistance(name.toLowerCase(), known.toLowerCase()),
  );
  return candidates[distances.indexOf(Math.min(...distances))];
}

/** Causes can hold user data, so their number is bounded. Past it, new ones go unmentioned. */
const MOST_CAUSES = 200;
const causes = new Set<string>();

export function warnOnce(message: string, cause = message): void {
  if (causes.has(cause) || causes.size >= MOST_CAUSES) return;
  causes.add(cause);
  try {
    console.warn(`callscribe: ${message}`);
  } catch {
    // Nowhere is left to report to.
  }
}

export function forgetWarnings(): void {
  causes.clear();
}

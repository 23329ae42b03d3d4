/**
 * An id such as `bb2710bd-3.2` names the process, the root and the call's number under that root.
 * That places a call whose parent was never logged. Ids of any other form only need to be unique.
 */
const OWN_FORM = /^([^-]+)-(\d+)\.(\d+)$/;

export function rootIdOf(callId: string): string | undefined {
  return OWN_FORM.test(callId) ? `${callId.slice(0, callId.lastIndexOf('.'))}.0` : undefined;
}

/** Which call started first, or 0 where the ids do not say. */
export function compareIds(first: string, second: string): number {
  const [one, other] = [OWN_FORM.exec(first), OWN_FORM.exec(second)];
  if (!one || !other || one[1] !== other[1]) return 0;
  return Number(one[2]) - Number(other[2]) || Number(one[3]) - Number(other[3]);
}

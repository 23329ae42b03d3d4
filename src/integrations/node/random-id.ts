import { randomFillSync } from 'node:crypto';

/** Asking the system for each id would cost more than the rest of `withTrace`. */
const pool = Buffer.alloc(4096);
let used = pool.length;

export function randomId(bytes: number): string {
  if (used + bytes > pool.length) {
    randomFillSync(pool);
    used = 0;
  }
  used += bytes;
  return pool.toString('hex', used - bytes, used);
}

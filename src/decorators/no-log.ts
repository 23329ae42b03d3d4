import {
  readDecoration,
  recordMark,
  requireParentheses,
  type MemberDecorator,
} from './conventions';

/** Leaves a member out, whatever `methods` or an inherited mark says. */
export function NoLog(): MemberDecorator;
export function NoLog(...factoryArgs: unknown[]): MemberDecorator {
  requireParentheses('NoLog', factoryArgs);
  return (...args: unknown[]) => recordMark(readDecoration('NoLog', args), { isLeftOut: true });
}

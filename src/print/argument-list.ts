import { needleOf } from '../redact/known-secrets';
import { hiddenArguments } from './arguments';
import { quotedIfEscaped } from './escape';
import type { Leaves } from './leaves';
import { cutMarker, MARKER_LENGTH } from './limits';
import { ruleAt, type Parameters } from './parameters';
import type { Walk } from './walk';

/** Each round can free more room, but prints the large values again. */
const ROUNDS = 4;

function printOne<Out>(
  walk: Walk<Out>,
  args: readonly unknown[],
  index: number,
  parameters: Parameters,
): Out {
  return walk.element(
    args[index],
    ruleAt(parameters, index).paths ?? walk.leaves.policy.redactor.paths,
  );
}

/** Each argument gets an equal share of `room`, and what the small ones leave goes to the large. */
function printShares<Out>(
  walk: Walk<Out>,
  args: readonly unknown[],
  parameters: Parameters,
  printed: Out[],
  room: number,
): void {
  const { leaves } = walk;
  let left = room;
  let open = [...printed.keys()];
  for (let round = 0, count = 0; round < ROUNDS && open.length !== count; round++) {
    count = open.length;
    // Where several are cut, each brings a marker.
    const share = Math.max(((left / count) | 0) - (count > 1 ? MARKER_LENGTH : 0), 1);
    open = open.filter((index) => {
      const { cuts } = leaves;
      leaves.room = share;
      printed[index] = printOne(walk, args, index, parameters);
      if (leaves.cuts === cuts) left -= share - leaves.room;
      return leaves.cuts !== cuts;
    });
  }
  leaves.room = 0;
}

function printWithinTotal<Out>(
  walk: Walk<Out>,
  args: readonly unknown[],
  parameters: Parameters,
): Out[] {
  const { leaves } = walk;
  const { cuts, policy } = leaves;
  const count = Math.min(args.length, policy.mostArguments);
  const printed = new Array<Out>(count);
  const room = (leaves.room = policy.limits.total - 2 * count);
  for (let index = 0; index < count && leaves.cuts === cuts; index++) {
    printed[index] = printOne(walk, args, index, parameters);
  }
  if (leaves.cuts !== cuts && count > 1) printShares(walk, args, parameters, printed, room);
  return printed;
}

function showsSecret(printed: unknown[], { secrets }: Leaves): boolean {
  const text = JSON.stringify(printed);
  return secrets!.some((secret) => text.includes(needleOf(secret)) || quotedIfEscaped(secret));
}

/**
 * Prints each of the `masked` arguments, and learns their secrets and those of the `unmasked` ones
 * that the censor stands for. The list shares one `total`, but is no level of nesting.
 */
export function printArguments<Out>(
  walk: Walk<Out>,
  masked: readonly unknown[],
  parameters: Parameters,
  unmasked: readonly unknown[],
): Out[] {
  const { leaves } = walk;
  leaves.isLearning = true;
  if (parameters.altersArguments) {
    for (const value of hiddenArguments(unmasked, parameters, leaves.policy))
      leaves.learnFrom(value);
  }
  const { cuts, secrets } = leaves;
  let printed = printWithinTotal(walk, masked, parameters);
  // A secret may have been printed before the place that gave it away was reached.
  if (leaves.secrets !== secrets && (leaves.cuts !== cuts || showsSecret(printed, leaves))) {
    printed = printWithinTotal(walk, masked, parameters);
  }
  leaves.isLearning = false;
  const unseen = masked.length - printed.length;
  if (unseen > 0) printed.push(leaves.marker(walk.writer, cutMarker(unseen, 'item'), true));
  return printed;
}

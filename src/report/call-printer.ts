import { Printer } from '../print/printer';
import { contain } from './failures';
import type { CallState } from './runtime';

function addPrinter(call: CallState): Printer {
  const { site, args, caller } = call;
  const inherited = caller?.printer!.findSecrets();
  return (call.printer = new Printer(
    site.setup.policy,
    site.parameters,
    args,
    site.names,
    inherited,
  ));
}

/**
 * Makes the call's printer, which starts from its callers' secrets. Those are only looked for now,
 * so that calls cost nothing as long as nothing inside them is written.
 */
function createPrinter(call: CallState): Printer {
  let { caller } = call;
  if (caller && !caller.printer) {
    // Outermost first, and with no recursion, since the chain may be very long.
    const callers: CallState[] = [];
    for (; caller && !caller.printer; caller = caller.caller) callers.push(caller);
    callers.reverse().forEach(addPrinter);
  }
  return addPrinter(call);
}

/** The call's printer, ready for an event that shows these arguments. */
export function printerFor(call: CallState, shown: unknown[], isMapped: boolean): Printer {
  const printer = call.printer ?? createPrinter(call);
  printer.begin(shown, isMapped);
  return printer;
}

/** Takes over the callers' secrets now, for lines that may come after those callers have ended. */
export function keepSecrets(call: CallState): void {
  if (call.printer || !call.caller) return;
  contain(call.site.setup.settings, 'redact', undefined, () => createPrinter(call));
}

import { currentView } from '../print/call-view';
import { escapeControls } from '../print/escape';
import type { IClassLoggerFormatterStartData } from './formatter-data';

type Named = Pick<IClassLoggerFormatterStartData, 'name' | 'className' | 'propertyName'>;

interface PrintedName extends Named {
  text: string;
  beforeStart: string;
  beforeDone: string;
}

/** `Cart.add`, or `add` for a function that has no class. */
export function qualifiedName(className: string, propertyName: string | symbol): string {
  return className ? `${className}.${String(propertyName)}` : String(propertyName);
}

function printName({ name, className, propertyName }: Named): PrintedName {
  const text = escapeControls(name ?? qualifiedName(className, propertyName));
  // `join` gives flat strings, which cost less each time a line that holds them is written.
  const beforeStart = [text, '. Args: '].join('');
  const beforeDone = [text, ' -> done. Args: '].join('');
  return { name, className, propertyName, text, beforeStart, beforeDone };
}

/** Remembered per view, since joining and escaping a name costs as much as the rest of a line. */
export function printedName(named: Named): PrintedName {
  const view = currentView();
  const last = view.lastName as PrintedName | undefined;
  const isSame =
    last !== undefined &&
    last.name === named.name &&
    last.className === named.className &&
    last.propertyName === named.propertyName;
  return isSame ? last : (view.lastName = printName(named));
}

export function callName(named: Named): string {
  return printedName(named).text;
}

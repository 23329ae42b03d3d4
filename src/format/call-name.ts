import { escapeControls } from '../values/escape';
import type { IClassLoggerFormatterStartData } from './formatter-data';

/** `Cart.add`, or `add` for a function that has no class. */
export function qualifiedName(className: string, propertyName: string | symbol): string {
  return className ? `${className}.${String(propertyName)}` : String(propertyName);
}

export function callName({
  name,
  className,
  propertyName,
}: Pick<IClassLoggerFormatterStartData, 'name' | 'className' | 'propertyName'>): string {
  return escapeControls(name ?? qualifiedName(className, propertyName));
}

import { currentView } from '../print/call-view';
import { hasProperties } from '../reflect/reflection';
import { printedName } from './call-name';
import type { EventData, IClassLoggerFormatterEndData } from './formatter-data';
import { ClassLoggerFormatterService } from './text-formatter';

function hasUsualPieces({ include, fields }: EventData): boolean {
  return include.args === true && include.classInstance === false && fields === undefined;
}

/**
 * The service, for when nobody has subclassed it. With no piece overridden, the usual lines can be
 * put together from fewer parts, and parts are what a short line costs.
 */
class DefaultFormatter extends ClassLoggerFormatterService {
  override start(data: EventData): string {
    if (!hasUsualPieces(data)) return super.start(data);
    const args = currentView().argumentsText(data.args);
    if (!data.args.some(hasProperties)) data.fixedArguments = args;
    return printedName(data).beforeStart + args + '.';
  }

  override end(data: EventData & IClassLoggerFormatterEndData): string {
    const { include, error, slow, itemCount } = data;
    const hasExtras = error || slow || include.duration || itemCount !== undefined;
    if (hasExtras || !include.result || !hasUsualPieces(data)) return super.end(data);
    const view = currentView();
    const args = data.fixedArguments ?? view.argumentsText(data.args);
    return (
      printedName(data).beforeDone + args + '. Res: ' + view.linePrinter().print(data.result) + '.'
    );
  }
}

export const defaultFormatter: ClassLoggerFormatterService = new DefaultFormatter();

import type { Paint } from '../../format/colour';
import { BRANCH, indent, inTreeColour } from '../../format/tree-drawing';
import type { Output } from '../output';
import { compareMoments, type Call, type Message } from '../requests/call';
import { flatten, leadingCall, type Branch } from '../requests/forest';
import type { Request } from '../requests/request';
import { closingLine, droppedLine, headingLine, messageLine, openingLine } from './lines';

type Item = Branch | Message;

function isNews({ shown, end, start, messages }: Call): boolean {
  if (messages) return true;
  return end ? shown !== 'end' : start !== undefined && shown === 'nothing';
}

/** What has not been drawn yet, with its callers for context. */
function branchesToDraw(tops: Branch[]): Set<Branch | undefined> {
  const wanted = new Set<Branch | undefined>();
  for (const branch of flatten(tops).reverse()) {
    if (wanted.has(branch) || isNews(branch.call)) wanted.add(branch).add(branch.parent);
  }
  return wanted;
}

/** Each message goes before the first call that was logged after it. */
function interleave(branches: Branch[], messages: Message[] = []): Item[] {
  if (messages.length === 0) return branches;
  const waiting = messages.toSorted(compareMoments).reverse();
  const items: Item[] = [];
  for (const branch of branches) {
    const { firstMoment } = leadingCall(branch);
    while (waiting.length > 0 && compareMoments(waiting.at(-1)!, firstMoment) < 0) {
      items.push(waiting.pop()!);
    }
    items.push(branch);
  }
  return items.concat(waiting.reverse());
}

/** Draws requests, and marks what it has drawn, so that a later record adds only what is new. */
export class TreeWriter {
  treeCount = 0;
  readonly #drawn = new WeakSet<Request>();

  constructor(
    private readonly output: Output,
    private readonly paint: Paint,
  ) {}

  write(request: Request, tops: Branch[], isFinal: boolean): void {
    const { output, paint } = this;
    const wanted = branchesToDraw(tops);
    const itemsOf = (branches: Branch[], messages: Message[] | undefined): Item[] =>
      interleave(
        branches.filter((branch) => wanted.has(branch)),
        messages,
      );
    const items = itemsOf(tops, request.messages);
    if (items.length === 0) return;
    if (this.treeCount++ > 0) output.writeLine('');
    const timeUs = 'call' in items[0] ? leadingCall(items[0]).startUs : items[0].timeUs;
    output.writeLine(headingLine(paint, request, timeUs, this.#drawn.has(request)));
    if (request.dropped > 0) output.writeLine(droppedLine(paint, request.dropped));
    this.#writeItems(items, itemsOf, isFinal);
    this.#drawn.add(request);
    request.messages = [];
    request.dropped = 0;
  }

  #writeItems(
    items: Item[],
    itemsOf: (branches: Branch[], messages: Message[] | undefined) => Item[],
    isFinal: boolean,
  ): void {
    const { paint } = this;
    const open: { branch?: Branch; rest: Iterator<Item, undefined> }[] = [{ rest: items.values() }];
    const line = (branch: string, text: string): void => {
      const gutter = inTreeColour(paint, this.treeCount, indent(open.length - 1) + branch);
      this.output.writeLine(gutter + text);
    };
    while (open.length > 0) {
      const item = open.at(-1)!.rest.next().value;
      if (!item) {
        const { branch } = open.pop()!;
        if (!branch) return;
        const text = branch.gap ? '?' : closingLine(paint, branch.call, false, isFinal);
        line(BRANCH.end, text);
      } else if ('call' in item) {
        const { call } = item;
        const inner = itemsOf(item.children, call.messages);
        const isConstructed = call.isConstruction && !call.end && call.count === 1;
        if (inner.length > 0) {
          line(BRANCH.start, openingLine(paint, item, isFinal));
          open.push({ branch: item, rest: inner.values() });
        } else if (isConstructed) line(BRANCH.single, openingLine(paint, item, isFinal));
        else line('', closingLine(paint, call, true, isFinal));
        call.shown = call.end ? 'end' : call.start ? 'start' : 'nothing';
        call.messages = undefined;
      } else {
        line('', messageLine(paint, item));
      }
    }
  }
}

import { escapeControls } from '../../print/escape';
import type { Command } from '../command';
import type { Output } from '../output';
import type { Entry } from '../read/entry';
import { Assembler, type Release, type RequestWriter } from '../requests/assembler';
import type { Call, Message } from '../requests/call';
import { CallIdsCheck } from '../requests/call-ids-check';
import { forestOf } from '../requests/forest';
import type { Request } from '../requests/request';
import { warnOnce } from '../terminal';
import { callEvent, JSON_TEXTS, messageEvent, processNameEvent, threadNameEvent } from './events';
import { spansOf, type Span } from './spans';
import { Threads } from './threads';

const NO_TIMES =
  'some records have no time, so their calls are laid end to end. Have the logger add a timestamp.';

export class TimelineCommand implements Command, RequestWriter {
  readonly texts = JSON_TEXTS;
  readonly #assembler = new Assembler(this);
  readonly #ids = new CallIdsCheck();
  readonly #threads = new Threads((id) => this.#writeEvent(threadNameEvent(id)));
  /** Written when the next one comes, since only then is it known to need a comma. */
  #lastEvent: string | undefined;
  #latestUs = 0;

  constructor(private readonly output: Output) {}

  add(entry: Entry): void {
    if (this.#ids.admits(entry)) this.#assembler.add(entry);
  }

  pause(): void {
    this.#ids.warnEarly();
  }

  finish(): void {
    if (!this.#ids.conclude()) return;
    this.#assembler.finish();
    this.#writeEvent(processNameEvent());
    this.output.writeLine(`${this.#lastEvent}\n],"displayTimeUnit":"ms"}`);
  }

  write(request: Request, release: Release): void {
    if (!this.#ids.hasSeenIds) return;
    const isDrawn = ({ shown, isOver, isRunning }: Call): boolean =>
      shown === 'nothing' && (isOver || (isRunning && release !== 'part'));
    for (const span of spansOf(forestOf(request), isDrawn, (us) => this.#madeUpStart(us))) {
      this.#writeSpan(span, request);
    }
    // What is left belongs to no span, so it goes wherever there is room.
    const loose = [...request.calls.values()].flatMap(({ messages }) => messages ?? []);
    for (const message of request.messages.concat(loose)) this.#writeLooseMessage(message);
  }

  #writeSpan(span: Span, request: Request): void {
    const { call, startUs, host } = span;
    const endUs = startUs + span.durationUs;
    span.thread = host?.thread ?? this.#threads.take(startUs, endUs);
    this.#latestUs = Math.max(this.#latestUs, endUs);
    this.#writeEvent(callEvent(span, request));
    for (const message of call.messages ?? []) {
      const timeUs = Math.min(Math.max(message.timeUs || startUs, startUs), endUs);
      this.#writeEvent(messageEvent(message, timeUs, span.thread));
    }
    call.shown = 'end';
    call.messages = undefined;
  }

  #writeLooseMessage(message: Message): void {
    const timeUs = message.timeUs || this.#latestUs;
    this.#writeEvent(messageEvent(message, timeUs, this.#threads.take(timeUs, timeUs)));
  }

  #madeUpStart(durationUs: number): number {
    warnOnce(NO_TIMES);
    const startUs = this.#latestUs + 1;
    this.#latestUs = startUs + durationUs;
    return startUs;
  }

  #writeEvent(event: string): void {
    this.output.writeLine(this.#lastEvent ? `${this.#lastEvent},` : '{"traceEvents":[');
    this.#lastEvent = escapeControls(event);
  }
}

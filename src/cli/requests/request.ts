import { isEnd, requestIdOf, traceIdOf, type Entry } from '../read/entry';
import { messageOf } from '../read/message';
import { asAmount } from '../read/values';
import { Call, type Message, type Moment, type ValueTexts } from './call';

/** Long texts count as several calls, so that one cap bounds the memory. */
const CHARACTERS_PER_CALL = 250;

function weightOf(...texts: (string | undefined)[]): number {
  const characters = texts.reduce((sum, text) => sum + (text?.length ?? 0), 0);
  return Math.max(1, characters / CHARACTERS_PER_CALL);
}

const callWeight = ({ id, parentId, name, args, outcome }: Call): number =>
  weightOf(id, parentId, name, args, outcome);
const messageWeight = ({ level, text, data }: Message): number => weightOf(level, text, data);

/** The calls that share a root, or a request id and trace id. */
export class Request {
  readonly calls = new Map<string, Call>();
  /** Those written outside any call. */
  messages: Message[] = [];
  /** The ids under which records find this request. */
  keys: string[] = [];
  requestId: string | undefined;
  traceId: string | undefined;
  /** Roughly, how many calls and messages it holds. */
  weight = 0;
  /** Events that `hold` or this command had no room for. */
  dropped = 0;
  /** Set once some of its calls have been written and forgotten. */
  isInParts = false;
  hasFailure = false;
  /** Whether any of its records has the id that the user asked for. */
  isWanted = false;
  longestRootMs = 0;
  lastPlace = 0;
  /** Where its latest root ended. */
  endPlace: number | undefined;
  /** The `lastPlace` at which it was last found to be unfinished. */
  checkedPlace = 0;

  add(entry: Entry, callId: string | undefined, place: number, texts: ValueTexts): void {
    const moment = { timeUs: entry.timeUs, place };
    this.lastPlace = place;
    this.dropped += asAmount(entry.fields.dropped) ?? 0;
    this.requestId ??= requestIdOf(entry);
    this.traceId ??= traceIdOf(entry);
    const call = callId === undefined ? undefined : this.#callFor(callId, entry, place);
    if (!call || entry.event === 'message') return this.#addMessage(entry, moment, call, texts);
    this.weight -= callWeight(call);
    call.add(entry, moment, texts);
    this.weight += callWeight(call);
    this.hasFailure ||= call.hasFailed;
    if (call.parentId !== undefined || !call.isOver) return;
    this.endPlace = place;
    if (isEnd(entry)) this.longestRootMs = Math.max(this.longestRootMs, call.durationMs ?? 0);
  }

  /** Takes over what turned out to be another part of the same request. */
  absorb(other: Request): void {
    for (const [id, call] of other.calls) this.calls.set(id, call);
    for (const message of other.messages) this.messages.push(message);
    this.requestId ??= other.requestId;
    this.traceId ??= other.traceId;
    this.weight += other.weight;
    this.dropped += other.dropped;
    this.hasFailure ||= other.hasFailure;
    this.isWanted ||= other.isWanted;
    this.longestRootMs = Math.max(this.longestRootMs, other.longestRootMs);
    this.endPlace ??= other.endPlace;
  }

  /** For after calls or messages have been taken out. */
  weighAgain(): void {
    this.weight = 0;
    for (const message of this.messages) this.weight += messageWeight(message);
    for (const call of this.calls.values()) {
      this.weight += callWeight(call);
      for (const message of call.messages ?? []) this.weight += messageWeight(message);
    }
  }

  #callFor(id: string, entry: Entry, place: number): Call {
    const known = this.calls.get(id);
    if (known && !known.isEndedAgainBy(entry)) return known;
    const call = new Call(known ? `${id}, record ${place}` : id, entry.parentId, entry.call);
    this.calls.set(call.id, call);
    this.weight += callWeight(call);
    return call;
  }

  #addMessage(entry: Entry, moment: Moment, call: Call | undefined, texts: ValueTexts): void {
    const value = entry.fields.data;
    const data = value === undefined ? undefined : texts.value(value);
    const { level, text } = messageOf(entry);
    const message = { timeUs: moment.timeUs, place: moment.place, level, text, data };
    (call ? (call.messages ??= []) : this.messages).push(message);
    this.weight += messageWeight(message);
  }
}

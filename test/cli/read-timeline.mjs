// Loads a timeline from standard input with Chrome's reader, and prints what DevTools would draw.
import { text } from 'node:stream/consumers';

globalThis.DOMRect = class {};
const { Handlers, TraceModel } = await import('@paulirish/trace_engine');

const model = TraceModel.Model.createWithAllHandlers();
await model.parse(JSON.parse(await text(process.stdin)).traceEvents);
const { data } = model.parsedTrace();
const shapeOf = ({ entry, children }) =>
  children.length > 0 ? { [entry.name]: children.map(shapeOf) } : entry.name;
const threads = Handlers.Threads.threadsInTrace(data).map(({ name, tree }) => ({
  name,
  roots: [...tree.roots].map(shapeOf),
}));
console.log(JSON.stringify({ threads, rangeUs: data.Meta.traceBounds.range }));

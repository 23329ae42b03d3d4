// A sink must read every byte. One that only took `length` would let a contender skip the cost of
// joining its pieces.
const { Buffer } = require('node:buffer');

const written = { lines: 0, bytes: 0 };
const scratch = Buffer.alloc(1 << 16);

let read = (line) => Buffer.byteLength(line);

function write(line) {
  written.bytes += read(line);
  written.lines++;
}

/** Closer to real output, but it adds a fixed cost that hides part of the difference. */
function copyIntoBuffer() {
  read = (line) => scratch.write(line);
}

module.exports = { write, written, copyIntoBuffer };

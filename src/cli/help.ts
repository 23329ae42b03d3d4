export const HELP = `Turns callscribe's log records back into call trees.

Usage: callscribe <command> [options] [file...]

Reads the files as one log, or standard input when there are none:
  node app.js 2>&1 | npx callscribe tree

Commands:
  tree                 Each request's calls as a tree
    --errors           Only requests in which a call failed
    --slower MS        Only requests whose root call took at least MS milliseconds
    --request ID       Only requests with this request id or trace id
  stats                Calls, errors, percentiles, total and self time by method
    --json             One JSON object per line, not a table
  timeline             A flame chart for Perfetto, Chrome DevTools or speedscope
    -o, --output FILE  Where to write it (default: standard output)

Options:
  -h, --help           Show this text
  -v, --version        Show the version

Records come from setConfig({ logger }) or setConfig({ formatter: new JsonFormatter() }).
tree and timeline also need enableContext() from callscribe/node.`;

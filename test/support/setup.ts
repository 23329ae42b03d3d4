import { resetConfig, setConfig } from 'callscribe';
import { failures, lines, errorLines } from './capture';

beforeEach(() => {
  resetConfig();
  lines.length = errorLines.length = failures.length = 0;
  setConfig({
    log: (line) => void lines.push(line),
    logError: (line) => {
      lines.push(line);
      errorLines.push(line);
    },
    onLoggingError: (error) => void failures.push(error),
  });
});

afterEach(() => {
  jest.restoreAllMocks();
  // Logging swallows its own faults, so one would otherwise go unseen. Tests take those they expect.
  expect(failures).toEqual([]);
});

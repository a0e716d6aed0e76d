import { once } from 'node:events';
import { connect } from 'node:net';

const WORK = {
  echo: (value) => value,
  later: (value) => new Promise((resolve) => setTimeout(resolve, 50, value)),
  fail(message) {
    throw new Error(message);
  },
  loop() {
    for (;;);
  },
  async connectAndLoop(port) {
    await once(connect(port, '127.0.0.1'), 'connect');
    WORK.loop();
  },
  hoard() {
    const hoard = [];
    for (;;) hoard.push(new Array(1_000_000).fill(hoard.length));
  },
};

export const onRequest = ([name, value]) => WORK[name](value);

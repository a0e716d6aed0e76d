// The other end of `FileWriter`. It answers each batch in turn, and a failed write ends it.

import { type MessagePort, parentPort } from 'node:worker_threads';
import { type FileToWrite, writeFiles } from './write-files.ts';

const port = parentPort as MessagePort;
port.on('message', (files: FileToWrite[]) => {
  writeFiles(files);
  port.postMessage('written');
});

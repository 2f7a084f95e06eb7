// A worker thread that calls the exported functions of a TypeScript module when asked to.
import { parentPort, workerData } from 'node:worker_threads';
import { tsImport } from 'tsx/esm/api';

const jobs = await tsImport(workerData, import.meta.url);
parentPort.on('message', ({ name, parameters }) => {
  try {
    parentPort.postMessage({ result: jobs[name](...parameters) });
  } catch (error) {
    parentPort.postMessage({ error: { name: error.name, message: error.stack } });
  }
});

export { Barrier } from './barrier.ts';
export { Mailbox } from './mailbox.ts';
export { BinarySemaphore, CountingSemaphore } from './semaphore.ts';
export { AbortFlag, WaitAborted, Waiter, type SharedRegion } from './waiting.ts';

import type { Assignment, Request } from '../lease.ts';
import { serve } from '../worker/serve.ts';

self.onmessage = ({ data: assignment }: MessageEvent<Assignment>) => {
  const onRequest = serve(assignment, (reply) => self.postMessage(reply));
  self.onmessage = ({ data }: MessageEvent<Request>) => onRequest(data);
};

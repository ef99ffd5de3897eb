import type { Job } from 'spillway';

export const length = (text: string): number => text.length;

export async function* words(text: string, job: Job): AsyncGenerator<{ word: string }> {
  job.progress(text);
  for (const word of text.split(' ')) yield { word };
}

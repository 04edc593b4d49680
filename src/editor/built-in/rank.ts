/** A story's weight from what is known without reading it. Higher is better. */
export function newsworthiness(story: { title: string; outlets: number; ageHours: number; shares: number }): number {
  return Math.log2(1 + story.outlets) + Math.log10(1 + story.shares) / 2 + 0.5 ** (story.ageHours / 12);
}

import { startReferenceServer } from '../../test/support/bluesky.ts';
import { startGemini } from '../../test/support/gemini.ts';
import { rowsOf } from '../../test/support/model-answers.ts';
import { withFolder } from '../measuring/process.ts';
import { GEMINI_KEY, newBot } from './bot.ts';
import { startSites } from './sites.ts';

/** The sites, the Gemini mock and Bluesky's reference server, for as long as `work` takes. */
export async function withWorld(shape, work) {
  const [bluesky, sites] = await Promise.all([startReferenceServer(), startSites(shape)]);
  const editor = { declines: false };
  const gemini = await startGemini({
    key: GEMINI_KEY,
    answer: { select: (call) => select(call, editor, sites.leadReports) },
  });
  try {
    return await withFolder((root) => {
      const world = { sites, gemini, editor, root, newBot: (main) => newBot(world, bluesky.url, main) };
      return work(world);
    });
  } finally {
    await Promise.all([bluesky.close(), sites.close(), gemini.close()]);
  }
}

/** Takes the lead story wherever it is on offer, so that both sides post the same one. */
function select({ prompt }, editor, leadReports) {
  if (editor.declines) return { ranking: [] };
  const row = rowsOf(prompt, 'candidates').find(({ line }) => leadReports.some(({ title }) => line.includes(title)));
  return row && { ranking: [{ id: row.id, reason: 'widely reported', major: false }] };
}

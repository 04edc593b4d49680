import { html } from 'hono/html';
import { counted } from '../../text/phrasing.ts';
import type { View } from '../context.ts';
import { type CyclesQuery, pageOfCycles } from '../paging.ts';
import { cycleList } from '../parts/cycle-list.ts';
import type { Page } from '../parts/layout.ts';
import { pager } from '../parts/links.ts';
import { whyForm } from '../parts/why-form.ts';

export async function cyclesPage(view: View, query: CyclesQuery): Promise<Page> {
  const { cycles, cursor } = await pageOfCycles(view.store, query);
  const { keepReportsDays, timeZone } = view.settings;
  return {
    section: 'Cycles',
    title: 'Cycles',
    lead: `Every decision of the last ${counted(keepReportsDays, 'day')}. Times are in ${timeZone}.`,
    body: html`${whyForm()}<div class="panel">${cycleList(view, cycles)}</div>
      ${pager('/cycles', { limit: query.limit }, { isFirst: !query.cursor, cursor })}`,
  };
}

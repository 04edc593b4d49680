import { withServices } from '../app/services.ts';
import { silentLog } from '../runtime/log.ts';
import { type Finding, failed, fileChecks, serviceChecks } from './doctor-checks.ts';
import { EXIT_BAD_INPUT, EXIT_DONE, EXIT_FAILED } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { paint } from './terminal.ts';

const MARKS = { ok: ['green', 'ok  '], warning: ['yellow', 'warn'], failed: ['red', 'FAIL'] } as const;

export async function doctor(call: Invocation): Promise<number> {
  const checks: Finding[] = [];
  function show(findings: Finding[]): void {
    checks.push(...findings);
    if (!call.json) for (const finding of findings) call.print(finding, describe(finding));
  }

  const configuration = await call.configure().catch((error: unknown) => show([failed('settings', error)]));
  if (configuration) {
    show([{ check: 'settings', status: 'ok', detail: 'all valid' }]);
    for await (const findings of fileChecks(configuration)) show(findings);
    await withServices(configuration, { log: silentLog }, async (services) => {
      for await (const findings of serviceChecks(services)) show(findings);
    }).catch((error: unknown) => show([failed('store', error, 'Models and logins are tested once the store opens.')]));
  }

  const failures = checks.filter(({ status }) => status === 'failed').length;
  call.print({ ok: failures === 0, checks }, failures === 0 ? '\nReady.' : `\n${failures} to fix.`);
  if (!configuration) return EXIT_BAD_INPUT;
  return failures === 0 ? EXIT_DONE : EXIT_FAILED;
}

function describe({ check, status, detail, fix }: Finding): string {
  const [colour, mark] = MARKS[status];
  const lines = [...detail.split('\n'), ...(fix ? [`fix: ${fix}`] : [])];
  return `${paint(colour, mark)}  ${check.padEnd(9)} ${lines.join(`\n${' '.repeat(16)}`)}`;
}

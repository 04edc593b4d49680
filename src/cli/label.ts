import { type Labelled, labelQuestions, type Operator, QUIT_KEY, SKIP_KEY } from '../eval/labelling/ask.ts';
import { openCaseFolder } from '../eval/labelling/case-folder.ts';
import { pastQuestions } from '../eval/labelling/past-questions.ts';
import { SUITE_NAMES, type SuiteName } from '../eval/trial.ts';
import { EXIT_DONE } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { withKeys } from './keys.ts';
import { harmless, paint } from './terminal.ts';
import { usingServices } from './using-services.ts';

export function label(call: Invocation, suite: SuiteName | undefined, { cases }: { cases: string }): Promise<number> {
  return usingServices(call, async (services) => {
    const folder = await openCaseFolder(cases);
    const labelled = await withKeys((nextKey) =>
      labelQuestions(pastQuestions(services), suite ? [suite] : SUITE_NAMES, folder, operatorAt(nextKey)),
    );
    call.print({ folder: cases, ...labelled }, describe(labelled, cases));
    return EXIT_DONE;
  });
}

/** Questions go to standard error, which leaves standard output to the result. */
function operatorAt(nextKey: () => Promise<string | undefined>): Operator {
  const bold = (text: string) => paint('bold', text, process.stderr);
  const tell = (message: string) => void process.stderr.write(`${harmless(message)}\n`);
  return {
    tell,
    async ask(suite, { lines, answers }) {
      const choices = [...answers, { key: SKIP_KEY, meaning: 'skip' }, { key: QUIT_KEY, meaning: 'quit' }];
      tell(
        [bold(`── ${suite}`), ...lines, ...choices.map(({ key, meaning }) => `  ${bold(key)}  ${meaning}`)].join('\n'),
      );
      for (;;) {
        const key = (await nextKey()) ?? QUIT_KEY;
        const choice = choices.find((each) => each.key === key);
        tell(choice ? `→ ${choice.meaning}\n` : `Press one of ${choices.map((each) => each.key).join(' ')}.`);
        if (choice) return key;
      }
    },
  };
}

function describe({ added, skipped, isFinished }: Labelled, folder: string): string {
  return [
    `${added} labelled, ${skipped} skipped.`,
    isFinished && 'No stored decision is left to label.',
    added > 0 && `To score them: skydesk eval --cases ${folder}`,
  ]
    .filter(Boolean)
    .join(' ');
}

import type { Assignment, Copy } from '../editor.ts';

export function checkCopy(copy: Copy, _assignment: Assignment): string[] {
  return copy.summary.trim() === '' ? ['The summary is empty.'] : [];
}

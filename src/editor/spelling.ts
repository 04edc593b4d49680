const MAX_TYPING_SLIPS = 2;

/** The known name that `name` is probably a slip for. Letter case and separators do not count. */
export function nearestName(name: string, known: readonly string[]): string | undefined {
  const typed = letters(name);
  return known
    .filter((candidate) => Math.abs(letters(candidate).length - typed.length) <= MAX_TYPING_SLIPS)
    .map((candidate) => ({ candidate, slips: editDistance(typed, letters(candidate)) }))
    .filter(({ slips }) => slips <= MAX_TYPING_SLIPS)
    .sort((a, b) => a.slips - b.slips)[0]?.candidate;
}

function letters(name: string): string[] {
  return [...name.toLowerCase().replace(/[\s_-]/g, '')];
}

function editDistance(a: string[], b: string[]): number {
  let row = b.map((_, column) => column + 1);
  for (const [line, letter] of a.entries()) {
    let diagonal = line;
    let left = line + 1;
    row = row.map((above, column) => {
      left = Math.min(above + 1, left + 1, diagonal + (letter === b[column] ? 0 : 1));
      diagonal = above;
      return left;
    });
  }
  return row.at(-1) ?? a.length;
}

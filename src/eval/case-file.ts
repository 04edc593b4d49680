import { z } from 'zod';
import { InputError, messageOf } from '../runtime/errors.ts';
import { readFileBytes, textOfFile } from '../text/file.ts';

export const MAX_CASE_FILE_BYTES = 200_000_000;

const ID_ADVICE = 'expected a name or a number';

/** The number 7 and the text "7" name the same thing. Each is printed as it was given. */
export const caseId = z.union([z.string().trim().min(1, ID_ADVICE), z.number()], ID_ADVICE);
export type CaseId = z.output<typeof caseId>;

export const optionalText = z
  .string()
  .nullish()
  .transform((text) => text ?? '');

/** A row with its place, as `file:line`. */
export type Located<Row> = Row & { where: string };

/** The rows of a JSON Lines file. One bad row is an error that names its line. */
export async function readRows<Row extends object>(path: string, schema: z.ZodType<Row>): Promise<Located<Row>[]> {
  return parseRows(await readFileBytes(path, MAX_CASE_FILE_BYTES), path, schema);
}

export function parseRows<Row extends object>(bytes: Uint8Array, path: string, schema: z.ZodType<Row>): Located<Row>[] {
  const lines = textOfFile(bytes).split('\n');
  // Trimming also drops the byte order mark that joining two files leaves in the middle.
  return lines.flatMap((line, index) => (line.trim() ? [parseRow(line.trim(), `${path}:${index + 1}`, schema)] : []));
}

function parseRow<Row extends object>(line: string, where: string, schema: z.ZodType<Row>): Located<Row> {
  const row = schema.safeParse(parseJson(line, where), {
    error: ({ input }) => (input === undefined ? 'it is missing' : undefined),
  });
  if (row.success) return { ...row.data, where };
  const [issue] = row.error.issues;
  const field = issue?.path.join('.') || 'the row';
  throw new InputError(`${where}: ${field}: ${issue?.message}. Correct or remove this line.`);
}

function parseJson(line: string, where: string): unknown {
  try {
    return JSON.parse(line);
  } catch (error) {
    throw new InputError(`${where}: this is not JSON (${messageOf(error)}). Put one whole object on each line.`);
  }
}

export function requireDistinctIds<Row extends Located<{ id: CaseId }>>(rows: Row[]): Row[] {
  const places = new Map<string, string>();
  for (const { id, where } of rows) {
    const earlier = places.get(String(id));
    if (earlier) throw new InputError(`${where}: the id ${id} is already used at ${earlier}. Give each its own.`);
    places.set(String(id), where);
  }
  return rows;
}

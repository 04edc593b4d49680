import { HTTPException } from 'hono/http-exception';
import type { Exchange } from './context.ts';

/** A form's text fields by name. */
export type Fields = Record<string, string | undefined>;

export async function formFields(exchange: Exchange): Promise<Fields> {
  const entries = Object.entries(await readForm(exchange));
  // A browser sends every line end as \r\n.
  return Object.fromEntries(
    entries.flatMap(([name, value]) => (typeof value === 'string' ? [[name, value.replace(/\r\n?/g, '\n')]] : [])),
  );
}

export async function formField(exchange: Exchange, name: string): Promise<string | undefined> {
  return (await formFields(exchange))[name];
}

/** Undefined when no file was chosen. */
export async function formFile(exchange: Exchange, name: string): Promise<File | undefined> {
  const value = (await readForm(exchange))[name];
  return value instanceof File && value.name !== '' ? value : undefined;
}

function readForm({ req }: Exchange): Promise<Record<string, string | File>> {
  return req.parseBody().catch((cause: unknown) => {
    throw new HTTPException(400, { message: 'The form could not be read.', cause });
  });
}

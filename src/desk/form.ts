import { HTTPException } from 'hono/http-exception';
import type { Exchange } from './context.ts';

export async function formField({ req }: Exchange, name: string): Promise<string | undefined> {
  const form = await req.parseBody().catch((cause: unknown) => {
    throw new HTTPException(400, { message: 'The form could not be read.', cause });
  });
  const value = form[name];
  return typeof value === 'string' ? value : undefined;
}

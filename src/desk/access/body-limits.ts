import type { MiddlewareHandler } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { HTTPException } from 'hono/http-exception';
import type { DeskEnv } from '../context.ts';

/** The longest post takes 9,000 bytes once a form has encoded it. */
const MAX_BODY_BYTES = 32_768;
/** Every waiting draft, every setting, or a prompt of 100,000 bytes, each of which a form may encode as three. */
const MAX_EDITOR_BYTES = 327_680;
const MAX_IMPORT_BYTES = 2_000_000;

/** Only a caller who has logged in gets this far, so nobody else can make the desk hold a large body. */
export const limitOperatorsBody: MiddlewareHandler<DeskEnv> = (exchange, next) => {
  const { path } = exchange.req;
  if (path === '/feeds/import') return limitBody(MAX_IMPORT_BYTES)(exchange, next);
  return limitBody(/^\/(drafts|prompts|settings)\b/.test(path) ? MAX_EDITOR_BYTES : MAX_BODY_BYTES)(exchange, next);
};

export function limitBody(maxSize: number = MAX_BODY_BYTES): MiddlewareHandler<DeskEnv> {
  return bodyLimit({
    maxSize,
    onError() {
      const message = `A request here may be ${maxSize.toLocaleString('en')} bytes at most. Go back, and send less.`;
      throw new HTTPException(413, { message });
    },
  });
}

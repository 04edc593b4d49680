import type { MiddlewareHandler } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { secureHeaders } from 'hono/secure-headers';
import type { DeskEnv } from '../context.ts';
import { isReading } from './guard.ts';

const SELF = ["'self'"];
const NONE = ["'none'"];

/** What every request to the desk goes through, logged in or not. */
export const PROTECTIONS: MiddlewareHandler<DeskEnv>[] = [
  secureHeaders({
    contentSecurityPolicy: {
      defaultSrc: NONE,
      scriptSrc: SELF,
      styleSrc: SELF,
      imgSrc: SELF,
      connectSrc: SELF,
      formAction: SELF,
      baseUri: NONE,
      frameAncestors: NONE,
    },
    xFrameOptions: 'DENY',
    // Whether a whole domain is for HTTPS only is for whoever runs the proxy to say.
    strictTransportSecurity: false,
  }),
  async (exchange, next) => {
    await next();
    if (!exchange.res.headers.has('cache-control')) exchange.header('cache-control', 'no-store');
  },
  async (exchange, next) => {
    const site = exchange.req.header('sec-fetch-site');
    if (!isReading(exchange) && (site === 'cross-site' || site === 'same-site')) {
      throw new HTTPException(403, { message: 'The desk takes forms only from its own pages.' });
    }
    // PostgreSQL fails on text with a NUL in it, and nothing stored has one.
    if (exchange.req.url.includes('%00')) throw new HTTPException(400, { message: 'The address holds a NUL.' });
    await next();
  },
];

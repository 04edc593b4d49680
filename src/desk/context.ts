import type { Context } from 'hono';
import type { SettingSources } from '../config/load.ts';
import type { Services } from '../cycle/services.ts';
import type { RunJob } from './jobs.ts';
import type { Supervisor } from './supervisor.ts';

/** What the desk works with. Its `settings` are replaced whenever the files give others; see settings/refresh.ts. */
export interface Desk extends Services {
  token: string;
  supervisor: Supervisor;
  /** Only `live` ever touches an account. */
  mode: 'live' | 'dry-run' | 'demo';
  /** The files that the desk edits, and whatever wins over them. */
  settingSources: SettingSources;
  runJob: RunJob;
  /** Called once `settings` has another schedule or time zone. */
  reschedule?(): void;
  /** Why `settings` is not all that the files now say. */
  settingsNotice?: string;
}

export interface Session {
  id: string;
  /** Every form carries it. Another site cannot read it, and so cannot post in the operator's name. */
  csrf: string;
}

export interface DeskEnv {
  /** `session` is undefined for a caller with the bearer token. */
  Variables: { session: Session | undefined };
}

export type Exchange = Context<DeskEnv>;

/** The desk as one request sees it. */
export interface View extends Desk {
  now: number;
  session: Session | undefined;
}

export function viewOf(desk: Desk, exchange: Exchange): View {
  return { ...desk, now: desk.clock(), session: exchange.get('session') };
}

export function isForPrograms({ req: { path } }: Exchange): boolean {
  return path === '/metrics' || path === '/api' || path.startsWith('/api/');
}

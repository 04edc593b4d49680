import { httpClientFor, withServices } from '../../app/services.ts';
import { handle as handleFormat } from '../../config/formats.ts';
import type { Configuration } from '../../config/load.ts';
import { modelOptionsFor, requireAccount } from '../../cycle/services.ts';
import { checkModels } from '../../llm/check.ts';
import { OPENAI_PREFIX } from '../../llm/model.ts';
import { BLUESKY_ENTRYWAY, findServer, resolveHandleUrl } from '../../publish/bluesky/identity.ts';
import { timedFetch } from '../../publish/timed-fetch.ts';
import { InputError } from '../../runtime/errors.ts';
import { silentLog } from '../../runtime/log.ts';

// Each of these tries an answer on the real service, and throws an error that says what is wrong with it.

/** Gives the whole handle. As in Bluesky's own app, a bare name is one on the server that is logged in at. */
export async function checkHandle(written: string, configuration: Configuration, signal: AbortSignal): Promise<string> {
  const { blueskyService: service, plcUrl } = configuration.settings;
  const isBare = /^@?[a-z\d-]+$/i.test(written);
  const parsed = handleFormat.safeParse(
    isBare ? `${written}.${new URL(service ?? BLUESKY_ENTRYWAY).hostname}` : written,
  );
  if (!parsed.success) throw new InputError(`That is not a handle: ${parsed.error.issues[0]?.message}.`);
  const handle = parsed.data;
  if (/[@:]/.test(handle)) return handle;

  const http = httpClientFor(configuration, signal);
  try {
    const request = timedFetch(http.serviceFetch);
    const server = service ?? (await findServer({ plcUrl, request }, handle));
    // Any other failure says nothing about the handle, and the login will explain it.
    const answer = await request(resolveHandleUrl(server, handle)).catch(() => undefined);
    if (answer?.status !== 400) return handle;
    throw new InputError(
      `${new URL(server).host} knows no account ${handle}. Give the whole handle, as its profile shows it.`,
    );
  } finally {
    await http.close();
  }
}

/** Gives the handle that the server reports. The session is kept, so the first cycle needs no login of its own. */
export function checkLogin(configuration: Configuration, signal: AbortSignal): Promise<string> {
  return withServices(configuration, { log: silentLog, signal }, async (services) => {
    const agent = await requireAccount(services).agent();
    return (await agent.com.atproto.server.getSession()).data.handle;
  });
}

/** One model that answers is enough. Gives a sentence that says which. */
export function checkGeminiKey(configuration: Configuration, signal: AbortSignal): Promise<string> {
  return withServices(configuration, { log: silentLog, signal }, async (services) => {
    const options = await modelOptionsFor(services);
    const problems: string[] = [];
    for (const model of options.models.filter((name) => !name.startsWith(OPENAI_PREFIX))) {
      for (const { ok, detail, fix } of await checkModels({ ...options, models: [model] })) {
        if (ok) return `The key works: ${model} ${detail}.`.replace(/\.\.$/, '.');
        problems.push([`${model}: ${detail}`, fix].filter(Boolean).join('\n'));
      }
    }
    throw new InputError(problems[0] ?? 'SKYDESK_MODELS names no Gemini model, so the key would not be used.');
  });
}

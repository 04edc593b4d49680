/** Aborts at the first SIGTERM or Ctrl-C. A second one ends the process in the usual way. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGTERM', 'SIGINT']) process.once(name, () => controller.abort());
  return controller.signal;
}

/** A refusal as XRPC words it: an HTTP status, a name that programs test, and a message for people. */
export class XrpcError extends Error {
  override name = 'XrpcError';
  readonly status: 400 | 401 | 413 | 501 | 503;
  readonly code: string;

  constructor(status: XrpcError['status'], code: string, message: string) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

export function invalidRequest(message: string): XrpcError {
  return new XrpcError(400, 'InvalidRequest', message);
}

export function invalidCursor(): XrpcError {
  return invalidRequest('cursor is not one that this feed gave out');
}

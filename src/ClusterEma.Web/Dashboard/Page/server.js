// Asks the server that sent the page. The token lives in this tab's session storage and travels only in the Authorization header.
const patience = 20_000;

/** `status` is HTTP's, or 0 where no answer came. */
export class Failure extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

// A browser that blocks all site data refuses session storage too; the token then lasts until the page is reloaded.
function stored(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

let token = stored(storage => storage.getItem('token'));

export const hasToken = () => token != null;

export function setToken(next) {
  token = next;
  stored(storage => (next == null ? storage.removeItem('token') : storage.setItem('token', next)));
}

/** The answer's JSON, or with `as: 'blob'` its bytes. */
export async function ask(path, { method = 'GET', as = 'json', signal } = {}) {
  let response, body;
  try {
    const headers = hasToken() ? { Authorization: `Bearer ${token}` } : {};
    response = await fetch(path, { method, headers, signal: AbortSignal.any([AbortSignal.timeout(patience), signal].filter(Boolean)) });
    body = await response[response.ok ? as : 'json']();
  } catch {
    throw new Failure(0, 'The server does not answer.');
  }
  signal?.throwIfAborted();
  if (!response.ok) throw new Failure(response.status, body.error);
  return body;
}

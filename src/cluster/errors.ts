import type { DataPath } from '../base/data.js';
import { ConnectionError, hasCode, messageOf, UserError } from '../base/errors.js';

/** The body of an error response, and of the last message of an exec stream. */
export interface Status {
  status?: string;
  code?: number;
  reason?: string;
  message?: string;
  details?: { kind?: string; name?: string; causes?: { reason?: string; message?: string; field?: string }[] };
}

/** The API server understood the request and refused it. */
export class ApiError extends UserError {
  constructor(
    /** The HTTP code. */
    readonly status: number,
    readonly body: Status,
    message: string,
    hint?: string,
  ) {
    super(message, { hint });
  }
}

/** Whether the cluster refused with one of these HTTP codes. */
export function hasStatus(error: unknown, ...codes: number[]): boolean {
  return error instanceof ApiError && codes.includes(error.status);
}

export function parseStatus(text: string): Status {
  try {
    return (JSON.parse(text) as Status | null) ?? {};
  } catch {
    return { message: text.trim().slice(0, 300) || undefined };
  }
}

/** A field that an object's kind does not have, or a value of the wrong type. */
export interface SchemaFault {
  kind?: string;
  name?: string;
  field: string;
  problem: string;
}

/** The API server reports these as internal errors, so only the message tells them. */
export function schemaFaultIn(message: string): SchemaFault | undefined {
  const [, object = '', field, problem = ''] =
    /typed patch object (.*?): (?:errors:\s+)?(\S+): (.*)/.exec(message) ?? [];
  const [, name, kind] = /\/([^/;]*);.*Kind=(\w+)/.exec(object) ?? [];
  // What follows is the value, in Go's notation.
  return field ? { kind, name, field, problem: problem.replace(/, got .*/, '') } : undefined;
}

/** Of a field as the API server names it, such as `spec.ports[0].port` or `.env[name="PORT"].value`. */
export function fieldPath(field = ''): DataPath {
  const parts = field.replace(/\[name="([^"]*)"\]/g, '[$1]').match(/[^.[\]]+/g) ?? [];
  return parts.map((part) => (/^\d+$/.test(part) ? Number(part) : part));
}

function hintFor(message: string): string | undefined {
  if (/exceeded quota/.test(message))
    return 'Request fewer resources, delete what you no longer need, or have the quota raised.';
  if (/cannot \w+ resource/.test(message)) return '`odo doctor` lists the permissions that odo needs in a project.';
  return undefined;
}

export function refusal(server: string, statusCode: number, body: string): UserError {
  const status = parseStatus(body);
  const message = status.message ?? `HTTP status ${statusCode}`;
  if (statusCode === 401 || (statusCode === 403 && message.includes('User "system:anonymous"'))) {
    const hint = "Log in with `odo login`, or with your provider's tool.";
    return new ApiError(401, status, `You are not logged in to ${server}, or the login has expired.`, hint);
  }
  const fault = statusCode === 500 ? schemaFaultIn(message) : undefined;
  if (fault) {
    const hint =
      fault.problem === 'expected string'
        ? 'Put the value in quotes.'
        : "Check the field's name, indentation and value.";
    return new ApiError(400, status, `The cluster refused the request: ${message}`, hint);
  }
  if (statusCode === 429 || statusCode >= 500) {
    return new ConnectionError(`The cluster at ${server} could not serve the request: ${message.replace(/\.$/, '')}.`, {
      hint: 'Try again in a moment.',
    });
  }
  if (statusCode === 404 && status.details?.kind === 'namespaces') {
    const hint = `Create it with \`odo project create ${status.details.name}\`, or choose another with --project.`;
    return new ApiError(404, status, `The project "${status.details.name}" does not exist on ${server}.`, hint);
  }
  return new ApiError(statusCode, status, `The cluster refused the request: ${message}`, hintFor(message));
}

/** Something between odo and the API server does not let a WebSocket through. */
export class NoWebSocketError extends UserError {
  constructor(place: string, answer: string) {
    super(`A proxy or gateway in front of ${place} does not allow WebSockets (${answer}).`, {
      hint: 'odo needs them to copy files, run commands and forward ports. Have it pass on the `Upgrade` header, or use an address that leads straight to the API server.',
    });
  }
}

/** The cluster did not answer. `odo doctor` gives the advice alone, without the pointer to itself. */
export class UnreachableError extends ConnectionError {
  static readonly advice = 'Check that it is running and reachable from your network';

  constructor(place: string, reason: string, cause: unknown) {
    const hint = `${UnreachableError.advice}; \`odo doctor\` says more.`;
    super(`Cannot reach the cluster at ${place}: ${reason}.`, { hint, cause });
  }
}

export function credentialsWithheld(place: string): ApiError {
  const message = `${place} needs a login, but odo does not send credentials over plain HTTP.`;
  return new ApiError(401, {}, message, "Change the cluster's `server` in the kubeconfig to its https address.");
}

/** The server's certificate is not one that we trust. */
export class CertificateError extends UserError {}

/** @param place the server, and the proxy if there is one */
export function networkFailure(place: string, error: unknown): UserError {
  if (error instanceof UserError) return error;
  const code = (error as NodeJS.ErrnoException).code ?? '';
  const reason = messageOf(error) || code;
  if (code.startsWith('ERR_SSL_') && /CERTIFICATE|UNKNOWN_CA/.test(code)) {
    return new UserError(`The cluster at ${place} refused the client certificate (${code}).`, {
      hint: 'Get a new kubeconfig, or log in with `odo login`.',
    });
  }
  if (/CERT|UNABLE_TO_(VERIFY|GET)/.test(code)) {
    return new CertificateError(`The certificate of ${place} is not trusted: ${reason}`, {
      hint: "Set the cluster's `certificate-authority` in the kubeconfig to its CA file, or pass that file to `odo login --certificate-authority`.",
    });
  }
  const plainReason = hasCode(error, 'ECONNREFUSED') ? 'the connection was refused' : reason.trim();
  return new UnreachableError(place, plainReason, error);
}

import {
  createJSONRPCErrorResponse,
  isJSONRPCID,
  JSONRPCErrorCode,
  JSONRPCServer,
  type JSONRPCRequest,
  type JSONRPCResponse,
} from 'json-rpc-2.0';
import { isList, isRecord } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { errorBody } from '../json/events.js';
import { RequestError } from './errors.js';

export type Methods<Caller> = Record<string, (params: unknown, caller: Caller) => unknown>;

const MAX_BATCH = 100;
const FAILED = -32_000;
const CODES: Partial<Record<RequestError['kind'], number>> = {
  invalid: JSONRPCErrorCode.InvalidParams,
  unknown: -32_001,
  busy: -32_002,
};

function codeOf(error: unknown): number {
  if (error instanceof RequestError) return CODES[error.kind] ?? FAILED;
  return error instanceof UserError ? FAILED : JSONRPCErrorCode.InternalError;
}

function invalidRequest(message: string, id?: unknown): JSONRPCResponse {
  return createJSONRPCErrorResponse(isJSONRPCID(id) ? id : null, JSONRPCErrorCode.InvalidRequest, message);
}

/**
 * Gives the function that answers one message, with nothing if no answer is due. Batches and malformed requests are
 * seen to here, since the library answers a batch of one with no array, and throws on `null`.
 */
export function jsonRpc<Caller>(methods: Methods<Caller>): (text: string, caller: Caller) => Promise<unknown> {
  const server = new JSONRPCServer<Caller>({ errorListener: () => undefined });
  server.mapErrorToJSONRPCErrorResponse = (id, error) => {
    const { message, ...data } = errorBody(error);
    return createJSONRPCErrorResponse(id, codeOf(error), message, data);
  };
  for (const [name, method] of Object.entries(methods)) server.addMethod(name, method);

  const answerOne = async (request: unknown, caller: Caller): Promise<JSONRPCResponse | null> => {
    if (!isRecord(request)) return invalidRequest('A request must be an object.');
    if (typeof request.method !== 'string' || !isJSONRPCID(request.id ?? null)) {
      return invalidRequest('A request needs a string as its method, and a string or number as its id.', request.id);
    }
    return server.receive(request as unknown as JSONRPCRequest, caller);
  };

  return async (text, caller) => {
    let message: unknown;
    try {
      message = JSON.parse(text);
    } catch {
      return createJSONRPCErrorResponse(null, JSONRPCErrorCode.ParseError, 'The message is not JSON.');
    }
    if (!isList(message)) return answerOne(message, caller);
    if (message.length === 0 || message.length > MAX_BATCH)
      return invalidRequest(`A batch holds 1 to ${MAX_BATCH} requests.`);
    const answers = (await Promise.all(message.map((request) => answerOne(request, caller)))).filter(Boolean);
    return answers.length > 0 ? answers : null;
  };
}

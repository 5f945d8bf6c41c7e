openapi: 3.0.3
info:
  title: odo control API
  version: '1'
  description: Drives a running `odo watch` or `odo dev`. The JSON-RPC methods behind `/rpc` are in api.md.
servers:
  - url: http://127.0.0.1:{port}/api/v1
    variables:
      port: { default: '20000', description: '`apiServerPort` of `.odo/devstate.json`' }
security:
  - token: []
paths:
  /instance:
    get:
      summary: The process and its folder
      responses:
        '200':
          description: The session
          content:
            application/json:
              schema:
                type: object
                required: [componentDirectory, pid]
                properties:
                  componentDirectory: { type: string }
                  pid: { type: integer }
        default: { $ref: '#/components/responses/Error' }
    delete:
      summary: Stop the session, as Ctrl-C does
      responses:
        '200':
          description: It is stopping
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Message' }
        default: { $ref: '#/components/responses/Error' }
  /component:
    get:
      summary: Describe the component
      responses:
        '200':
          description: What `odo describe component -o json` prints
          content:
            application/json:
              schema:
                type: object
                required: [devfilePath, devfileData, managedBy]
                properties:
                  devfilePath: { type: string }
                  devfileData: { type: object }
                  managedBy: { type: string }
                  health: { $ref: '#/components/schemas/ComponentHealth' }
        default: { $ref: '#/components/responses/Error' }
  /component/health:
    get:
      summary: The health that the session holds
      responses:
        '200':
          description: It is at most a few seconds old
          content:
            application/json:
              schema: { $ref: '#/components/schemas/ComponentHealth' }
        default: { $ref: '#/components/responses/Error' }
  /component/command:
    post:
      summary: Push, unless a push is running
      parameters:
        - $ref: '#/components/parameters/ClientId'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [name]
              properties:
                name: { type: string, enum: [push] }
      responses:
        '200':
          description: The push has been accepted
          content:
            application/json:
              schema:
                allOf:
                  - $ref: '#/components/schemas/Message'
                  - $ref: '#/components/schemas/Operation'
        '429': { $ref: '#/components/responses/Error' }
        default: { $ref: '#/components/responses/Error' }
  /endpoints:
    get:
      summary: The forwarded ports
      responses:
        '200':
          description: One item for each forwarded endpoint
          content:
            application/json:
              schema:
                type: object
                required: [endpoints]
                properties:
                  endpoints:
                    type: array
                    items: { $ref: '#/components/schemas/Endpoint' }
        default: { $ref: '#/components/responses/Error' }
  /devfile:
    get:
      summary: The devfile's text
      responses:
        '200':
          description: The file as it is on disk
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Devfile' }
        default: { $ref: '#/components/responses/Error' }
    put:
      summary: Replace the devfile, if the new text is valid
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Devfile' }
      responses:
        '200':
          description: It has been saved
          content:
            application/json:
              schema:
                type: object
                required: [message, warnings]
                properties:
                  message: { type: string }
                  warnings:
                    type: array
                    items: { $ref: '#/components/schemas/Problem' }
        '422': { $ref: '#/components/responses/Error' }
        default: { $ref: '#/components/responses/Error' }
  /operations:
    get:
      summary: The running operations, and the last 100 that ended
      responses:
        '200':
          description: Oldest first
          content:
            application/json:
              schema:
                type: object
                required: [operations]
                properties:
                  operations:
                    type: array
                    items: { $ref: '#/components/schemas/Operation' }
        default: { $ref: '#/components/responses/Error' }
    post:
      summary: Start a push, a command, or following the logs
      parameters:
        - $ref: '#/components/parameters/ClientId'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [kind]
              properties:
                kind: { type: string, enum: [push, run, logs] }
                forceBuild: { type: boolean, description: 'For `push`: build and restart even with no change' }
                command: { type: string, description: "For `run`, which needs it: a devfile command's id" }
      responses:
        '202': { $ref: '#/components/responses/Operation' }
        '429': { $ref: '#/components/responses/Error' }
        default: { $ref: '#/components/responses/Error' }
  /operations/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    get:
      summary: The state of an operation
      responses:
        '200': { $ref: '#/components/responses/Operation' }
        default: { $ref: '#/components/responses/Error' }
    delete:
      summary: Cancel an operation
      responses:
        '200': { $ref: '#/components/responses/Operation' }
        default: { $ref: '#/components/responses/Error' }
  /notifications:
    get:
      summary: Server-sent events
      responses:
        '200':
          description: '`DevfileUpdated`, with `{content}` as its data, and a comment every 7 s'
          content:
            text/event-stream:
              schema: { type: string }
        default: { $ref: '#/components/responses/Error' }
  /telemetry:
    get:
      summary: For clients of odo 3
      responses:
        '200':
          description: There is none
          content:
            application/json:
              schema:
                type: object
                required: [enabled]
                properties:
                  enabled: { type: boolean, enum: [false] }
        default: { $ref: '#/components/responses/Error' }
  /rpc:
    get:
      summary: JSON-RPC 2.0 over WebSocket
      responses:
        '101': { description: The connection is now a WebSocket }
        default: { $ref: '#/components/responses/Error' }
components:
  securitySchemes:
    token: { type: http, scheme: bearer, description: 'The content of `.odo/api-token.<port>`' }
  parameters:
    ClientId:
      name: X-Client-Id
      in: header
      description: The id from `websocketIdService/getId` of the client to notify. Without it, every client is notified.
      schema: { type: string }
  responses:
    Operation:
      description: The operation as it stands
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Operation' }
    Error:
      description: The request was refused, or failed
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Error' }
  schemas:
    Message:
      type: object
      required: [message]
      properties:
        message: { type: string }
    Devfile:
      type: object
      required: [content]
      properties:
        content: { type: string }
    Health:
      type: object
      required: [status, reason]
      properties:
        status: { enum: [pending, building, build-failed, starting, serving, exited, crashed, unknown] }
        reason: { type: string }
        cause: { enum: [wrong-port, loopback, debugger, restarted] }
        hint: { type: string }
        exitCode: { type: integer }
        lastLines: { type: array, items: { type: string } }
    ComponentHealth:
      allOf:
        - $ref: '#/components/schemas/Health'
        - type: object
          required: [commands]
          properties:
            commands:
              type: array
              items:
                allOf:
                  - $ref: '#/components/schemas/Health'
                  - type: object
                    required: [id, container]
                    properties:
                      id: { type: string }
                      container: { type: string }
    Endpoint:
      type: object
      required: [container, endpoint, localAddress, localPort, containerPort, protocol, exposure, isDebug, url]
      properties:
        container: { type: string }
        endpoint: { type: string }
        localAddress: { type: string }
        localPort: { type: integer }
        containerPort: { type: integer }
        protocol: { type: string }
        exposure: { type: string }
        isDebug: { type: boolean }
        url: { type: string }
    Operation:
      type: object
      required: [operationId, kind, status]
      properties:
        operationId: { type: string }
        kind: { type: string, enum: [push, run, logs] }
        status: { type: string, enum: [running, succeeded, failed, cancelled] }
        error: { $ref: '#/components/schemas/Error' }
    Position:
      type: object
      required: [file, line, column]
      properties:
        file: { type: string }
        line: { type: integer }
        column: { type: integer }
        sourceLine: { type: string }
    Problem:
      type: object
      required: [severity, message]
      properties:
        severity: { type: string, enum: [error, warning] }
        message: { type: string }
        hint: { type: string }
        position: { $ref: '#/components/schemas/Position' }
    Error:
      type: object
      required: [message]
      properties:
        message: { type: string }
        hint: { type: string }
        detail: { type: string }
        position: { $ref: '#/components/schemas/Position' }
        problems:
          type: array
          items: { $ref: '#/components/schemas/Problem' }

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
  /overview:
    get:
      summary: All components of the session, and what is wrong with them
      parameters:
        - $ref: '#/components/parameters/After'
      responses:
        '200':
          description: The overview
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Overview' }
        default: { $ref: '#/components/responses/Error' }
  /logs:
    get:
      summary: The next lines of the logs
      parameters:
        - $ref: '#/components/parameters/After'
        - { name: component, in: query, description: Only the lines of this component, schema: { type: string } }
      responses:
        '200':
          description: The oldest lines after `after`
          content:
            application/json:
              schema:
                type: object
                required: [lines, next, truncated]
                properties:
                  lines: { type: array, maxItems: 2000, items: { $ref: '#/components/schemas/LogLine' } }
                  next: { type: integer, description: The `after` of the next request }
                  truncated:
                    description: The components of which lines between `after` and `next` had left the backlog
                    type: array
                    items: { type: string }
        default: { $ref: '#/components/responses/Error' }
  /component:
    parameters:
      - $ref: '#/components/parameters/Component'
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
    parameters:
      - $ref: '#/components/parameters/Component'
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
    parameters:
      - $ref: '#/components/parameters/Component'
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
    parameters:
      - $ref: '#/components/parameters/Component'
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
    parameters:
      - $ref: '#/components/parameters/Component'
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
      summary: Start an operation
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
                kind: { $ref: '#/components/schemas/OperationKind' }
                component: { type: string, description: Needed if the session has several }
                events: { type: boolean, default: true, description: Whether to send `operation/event` }
                enabled: { type: boolean, description: 'For `debug`, which needs it' }
                forceBuild: { type: boolean, description: 'For `push`: build and restart even with no change' }
                command: { type: string, description: "For `run`, which needs it: a devfile command's id" }
      responses:
        '202': { $ref: '#/components/responses/Operation' }
        '409': { $ref: '#/components/responses/Error' }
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
    parameters:
      - $ref: '#/components/parameters/Component'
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
    Component:
      name: component
      in: query
      description: A component's `name` in the overview. It is needed if the session has several.
      schema: { type: string }
    After:
      name: after
      in: query
      description: The last answer's `version` or `next`. The request then waits up to 20 s for something newer.
      schema: { type: integer, minimum: 0 }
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
    Condition: { enum: [broken, warning, busy, ok, idle] }
    Overview:
      type: object
      required: [version, command, components, operations]
      properties:
        version: { type: integer }
        command: { enum: [watch, dev] }
        components:
          description: The broken ones first, and otherwise by name
          type: array
          items: { $ref: '#/components/schemas/ComponentOverview' }
        operations:
          description: The last 20, and any older one that is running
          type: array
          items: { $ref: '#/components/schemas/Operation' }
    ComponentOverview:
      type: object
      required:
        [
          name,
          folder,
          phase,
          condition,
          status,
          reason,
          health,
          problems,
          endpoints,
          containers,
          restarts,
          services,
          needs,
          neededBy,
          commands,
          debug,
          paused,
          saves,
        ]
      properties:
        name: { type: string }
        folder: { type: string }
        place: { type: string, description: 'As in "the project shop"' }
        phase: { enum: [waiting, starting, running, stopped] }
        condition: { $ref: '#/components/schemas/Condition' }
        status: { type: string, description: A word or two for people }
        reason: { type: string }
        health: { $ref: '#/components/schemas/ComponentHealth' }
        problems:
          type: array
          items:
            allOf:
              - $ref: '#/components/schemas/Problem'
              - type: object
                required: [source]
                properties:
                  source: { enum: [devfile, build, run, push] }
                  detail: { type: string, description: "The end of a failed command's output" }
        endpoints:
          type: array
          items:
            type: object
            required: [name, kind, address]
            properties:
              name: { type: string }
              kind: { enum: [forward, debug, url] }
              address: { type: string }
              url: { type: string, pattern: '^https?://' }
        containers: { type: array, items: { type: string } }
        restarts: { type: integer }
        services:
          type: array
          items:
            type: object
            required: [name, type, condition, status]
            properties:
              name: { type: string }
              type: { type: string }
              condition: { $ref: '#/components/schemas/Condition' }
              status: { type: string }
        needs:
          type: array
          items:
            type: object
            required: [kind, name, isLinked]
            properties:
              kind: { enum: [component, service] }
              name: { type: string }
              isLinked: { type: boolean }
        neededBy: { type: array, items: { type: string } }
        commands:
          type: array
          items:
            type: object
            required: [id, isDefault]
            properties:
              id: { type: string }
              label: { type: string }
              group: { type: string }
              isDefault: { type: boolean }
        debug: { enum: ['on', 'off', unavailable] }
        paused: { type: boolean }
        saves: { type: array, maxItems: 30, items: { $ref: '#/components/schemas/Save' } }
    Save:
      type: object
      required: [id, time, trigger, files, fileCount, commands, outcome]
      properties:
        id: { type: integer }
        time: { type: integer, description: Milliseconds since 1970 }
        trigger: { enum: [start, files, devfile, request] }
        files: { type: array, maxItems: 20, items: { type: string } }
        fileCount: { type: integer }
        commands:
          type: array
          items:
            type: object
            required: [id]
            properties:
              id: { type: string }
              durationMs: { type: integer }
              failed: { type: boolean }
        outcome: { enum: [running, served, done, failed, cancelled] }
        pushMs: { type: integer }
        servedMs: { type: integer }
    LogLine:
      type: object
      required: [sequence, time, component, source, text]
      properties:
        sequence: { type: integer }
        time: { type: integer, description: 'When odo received it, in milliseconds since 1970' }
        component: { type: string }
        source: { enum: [odo, build, command, container] }
        name: { type: string, description: "The container's name, or the command's id" }
        operationId: { type: string }
        text: { type: string }
        level: { enum: [error, warning, info, debug] }
    OperationKind: { type: string, enum: [push, run, logs, restart, debug, pause, resume] }
    Operation:
      type: object
      required: [operationId, kind, status]
      properties:
        operationId: { type: string }
        kind: { $ref: '#/components/schemas/OperationKind' }
        component: { type: string, description: Releases up to 4.1 leave it out }
        command: { type: string }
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

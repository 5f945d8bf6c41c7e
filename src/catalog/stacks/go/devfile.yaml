schemaVersion: 2.2.0
metadata:
  name: go
  version: 1.0.0
  displayName: Go
  description: Go with modules
  language: Go
  projectType: Go
  tags: [Go]
starterProjects:
  - name: go-starter
    description: A small web server with no dependencies
    zip:
      location: builtin:go
components:
  - name: runtime
    container:
      image: registry.access.redhat.com/ubi9/go-toolset:latest
      args: [tail, -f, /dev/null]
      memoryLimit: 1Gi
      memoryRequest: 128Mi
      endpoints:
        - name: http
          targetPort: 8080
        - name: debug
          targetPort: 5858
          exposure: none
commands:
  - id: build
    exec:
      component: runtime
      workingDir: ${PROJECT_SOURCE}
      group: { kind: build, isDefault: true }
      commandLine: go build -buildvcs=false -o .bin/app .
  - id: run
    exec:
      component: runtime
      workingDir: ${PROJECT_SOURCE}
      group: { kind: run, isDefault: true }
      commandLine: exec .bin/app
  - id: debug
    exec:
      component: runtime
      workingDir: ${PROJECT_SOURCE}
      group: { kind: debug, isDefault: true }
      commandLine: |
        exec dlv debug --output .bin/debug --build-flags=-buildvcs=false --headless --continue --accept-multiclient \
          --only-same-user=false --listen "127.0.0.1:${DEBUG_PORT:-5858}"
  - id: test
    exec:
      component: runtime
      workingDir: ${PROJECT_SOURCE}
      group: { kind: test, isDefault: true }
      commandLine: go test ./...

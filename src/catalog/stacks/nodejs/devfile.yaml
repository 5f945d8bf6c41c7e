schemaVersion: 2.2.0
metadata:
  name: nodejs
  version: 1.0.0
  displayName: Node.js
  description: Node.js 22 with npm
  language: JavaScript
  projectType: Node.js
  tags: [Node.js, npm]
starterProjects:
  - name: nodejs-starter
    description: A small web server with no dependencies
    zip:
      location: builtin:nodejs
components:
  - name: runtime
    container:
      image: registry.access.redhat.com/ubi9/nodejs-22:latest
      args: [tail, -f, /dev/null]
      memoryLimit: 1Gi
      memoryRequest: 128Mi
      endpoints:
        - name: http
          targetPort: 3000
        - name: debug
          targetPort: 5858
          exposure: none
commands:
  - id: install
    exec:
      component: runtime
      workingDir: ${PROJECT_SOURCE}
      group: { kind: build, isDefault: true }
      # Installs only when there are packages to install, and their list has changed.
      commandLine: |
        if grep -qsE 'ependencies"|"workspaces"' package.json; then
          state() { cat package.json package-lock.json 2>/dev/null | cksum; }
          if [ "$(state)" != "$(cat node_modules/.installed 2>/dev/null)" ]; then
            npm install --no-audit --no-fund && mkdir -p node_modules && state >node_modules/.installed
          fi
        fi
  - id: run
    exec:
      component: runtime
      workingDir: ${PROJECT_SOURCE}
      group: { kind: run, isDefault: true }
      # A start script of the plain form "node ..." runs directly, since npm is slow to start.
      commandLine: |
        [ -f package.json ] || exec node server.js
        plain=$(sed -n 's/.*"prestart".*/npm/p; s|.*"start" *: *"node \([-A-Za-z0-9_./= ]*\)".*|+\1|p' package.json)
        case $plain in
          +*npm | npm* | '') exec npm start ;;
          *) PATH=$PWD/node_modules/.bin:$PATH exec node ${plain#+} ;;
        esac
  - id: debug
    exec:
      component: runtime
      workingDir: ${PROJECT_SOURCE}
      group: { kind: debug, isDefault: true }
      commandLine: |
        inspect=--inspect=127.0.0.1:${DEBUG_PORT:-5858}
        [ -f package.json ] || exec node $inspect server.js
        if grep -q '"debug" *: *"[^0-9^~]' package.json; then exec npm run debug; fi
        plain=$(sed -n 's/.*"prestart".*/npm/p; s|.*"start" *: *"node \([-A-Za-z0-9_./= ]*\)".*|+\1|p' package.json)
        case $plain in
          +*npm | npm* | '') exec npm start --node-options=$inspect ;;
          *) PATH=$PWD/node_modules/.bin:$PATH exec node $inspect ${plain#+} ;;
        esac
  - id: test
    exec:
      component: runtime
      workingDir: ${PROJECT_SOURCE}
      group: { kind: test, isDefault: true }
      commandLine: |
        if grep -qs '"test" *:' package.json && ! grep -q '"test" *: *"node --test"' package.json; then exec npm test; fi
        exec node --test

schemaVersion: 2.2.0
metadata:
  name: python
  version: 1.0.0
  displayName: Python
  description: Python 3.12 with pip
  language: Python
  projectType: Python
  tags: [Python, pip, Flask, Django]
starterProjects:
  - name: python-starter
    description: A small web server with no dependencies
    zip:
      location: builtin:python
components:
  - name: runtime
    container:
      image: registry.access.redhat.com/ubi9/python-312:latest
      args: [tail, -f, /dev/null]
      memoryLimit: 1Gi
      memoryRequest: 128Mi
      env:
        - name: PYTHONPATH
          value: .packages
        - name: PYTHONUNBUFFERED
          value: '1'
        - name: PYTHONDONTWRITEBYTECODE
          value: '1'
      endpoints:
        - name: http
          targetPort: 8080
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
        if grep -qs '^[^#]' requirements.txt && [ "$(cksum <requirements.txt)" != "$(cat .packages/.installed 2>/dev/null)" ]; then
          rm -rf .packages &&
            python3 -m pip install --target .packages -r requirements.txt &&
            mkdir -p .packages && cksum <requirements.txt >.packages/.installed
        fi
  - id: run
    exec:
      component: runtime
      workingDir: ${PROJECT_SOURCE}
      group: { kind: run, isDefault: true }
      commandLine: |
        if [ -f manage.py ]; then exec python3 manage.py runserver --noreload "0.0.0.0:${PORT:-8080}"; fi
        if [ -f main.py ]; then exec python3 main.py; fi
        exec python3 app.py
  - id: debug
    exec:
      component: runtime
      workingDir: ${PROJECT_SOURCE}
      group: { kind: debug, isDefault: true }
      commandLine: |
        python3 -c 'import debugpy' 2>/dev/null || python3 -m pip install --target .packages debugpy || exit
        set -- app.py
        if [ -f main.py ]; then set -- main.py; fi
        if [ -f manage.py ]; then set -- manage.py runserver --noreload "0.0.0.0:${PORT:-8080}"; fi
        exec python3 -m debugpy --listen "127.0.0.1:${DEBUG_PORT:-5858}" "$@"
  - id: test
    exec:
      component: runtime
      workingDir: ${PROJECT_SOURCE}
      group: { kind: test, isDefault: true }
      commandLine: |
        if [ -f manage.py ]; then exec python3 manage.py test; fi
        if [ -d .packages/pytest ]; then exec python3 -m pytest; fi
        exec python3 -m unittest

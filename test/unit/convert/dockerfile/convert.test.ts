import { describe, expect, test } from 'vitest';
import { convert } from './support.js';

const NODE = 'FROM node | WORKDIR /app';
const scripts = (all: object) => ({ 'package.json': JSON.stringify({ scripts: all }), 'src/main.ts': '' });
const VITE = scripts({ dev: 'vite', build: 'vite build' });

describe('where the sources go', () => {
  test.each([
    [
      'the whole context, after its dependency lists',
      `${NODE} | COPY package*.json ./ | RUN npm ci | COPY . .`,
      'package.json package-lock.json app.js',
      { root: '/app', paths: [], build: [], rebuildOn: ['/package*.json'] },
    ],
    [
      'the whole context, before installing',
      'FROM python | ADD . /code | RUN pip install -r /code/requirements.txt',
      'requirements.txt app.py .venv/pyproject.toml',
      { root: '/code', paths: [], build: [], rebuildOn: ['/requirements.txt'] },
    ],
    [
      'parts, to several places',
      `${NODE} | COPY web/ public | COPY lib/*.js ./ | COPY a.conf /etc/a/ | COPY start.sh /usr/local/bin`,
      'web/index.html lib/a.js lib/b.js a.conf start.sh secret.js',
      { root: '/app', paths: ['web > public', 'lib/*.js > .'], rebuildOn: ['/a.conf', '/start.sh'] },
    ],
    [
      'two folders side by side, with no WORKDIR',
      'FROM node | COPY src /srv/a/src | COPY lib /srv/a/lib',
      'src/a.js lib/b.js',
      { root: '/srv/a', paths: ['src > src', 'lib > lib'] },
    ],
    [
      'with --parents',
      `${NODE} | COPY --parents */package.json ./ | RUN npm ci | COPY --parents a/src .`,
      'a/package.json a/src/a.js',
      { paths: ['a/package.json > a/package.json', 'a/src > a/src'], rebuildOn: ['/*/package.json'] },
    ],
    [
      'what an installing step has used needs a new image',
      `${NODE} | COPY prisma prisma | COPY setup.js . | RUN node setup.js | COPY . .`,
      'prisma/schema.prisma setup.js app.js',
      { build: [], rebuildOn: ['/prisma', '/setup.js'] },
    ],
    [
      'a file that replaces another',
      `${NODE} | COPY . . | COPY prod.json config.json`,
      'prod.json config.json app.js',
      { paths: [], build: ['/app: cp -f /app/prod.json /app/config.json'], rebuildOn: undefined },
    ],
    [
      'a stage that expects them to be mounted',
      `${NODE} | COPY package.json . | RUN npm install`,
      'package.json app.js',
      { root: '/app', paths: [], rebuildOn: ['/package.json'] },
    ],
    [
      'through a stage that only installs',
      'FROM python AS a | WORKDIR /b | COPY . . | RUN uv sync | FROM python | COPY --from=a /b /app',
      'uv.lock app.py',
      { stage: undefined, root: '/app', rebuildOn: ['/uv.lock'] },
    ],
  ])('%s', (_, text, files, expected) => {
    expect(convert(`${text} | CMD x`, files)).toMatchObject({ ...expected, problems: [] });
  });

  test('sources at / get a folder of their own, and the command follows', () => {
    expect(
      convert('FROM python | COPY pkg pkg | COPY a.py / | CMD python /a.py', 'a.py pkg/b.py pkg/c.py'),
    ).toMatchObject({
      root: '/projects',
      paths: ['pkg > pkg', 'a.py > a.py'],
      run: '/projects: exec python /projects/a.py',
      problems: [expect.stringMatching(/^2: No volume can be mounted at \//)],
    });
  });

  test.each([
    ['FROM nginx | COPY a.conf /etc/nginx/conf.d/', ['/a.conf']],
    ['FROM postgres:16 | COPY init /docker-entrypoint-initdb.d', ['/init']],
  ])('%s has none, and runs by itself', (text, rebuildOn) => {
    const expected = { container: { mountSources: false }, run: undefined, rebuildOn, problems: [] };
    expect(convert(text, 'a.conf init/a.sql')).toMatchObject(expected);
  });
});

describe('what runs again after an edit', () => {
  test.each([
    ['npm ci && npm run build && npm cache clean --force', ['npm run build']],
    ['apt-get update && apt-get install -y make && make && rm -rf /tmp/*', ['make']],
    ['set -e; cd web; yarn --frozen-lockfile; yarn compile; cd ..', ['set -e; cd web; yarn compile']],
    ['if [ -f a ]; then yarn; else npm ci; fi && npm test', []],
    ['if [ -f a ]; then make a && b; fi', ['if [ -f a ]; then make a && b; fi']],
    ['mkdir -p d && (cd d; jar -xf ../*.jar)', ['mkdir -p d && (cd d; jar -xf ../*.jar)']],
    ['useradd app && chown -R app . && ./install-tools.sh && chmod -R 755 .', []],
    ['chmod +x app.js && chmod 644 app.js && chmod +x /bin/other', ['chmod +x app.js']],
    ['GOOS=$TARGETOS go build -a -o a . && go vet .', ['go build -o a .']],
    ['mvn dependency:go-offline && ./mvnw -B clean package', ['./mvnw -B clean package -DskipTests']],
    ['./gradlew --no-daemon build', ['./gradlew --no-daemon build -x test']],
    ['poetry install && poetry run gen', ['poetry run gen']],
    ['python - <<E\nprint(1); a\nE', ['python - <<E\nprint(1); a\nE']],
    ['npm ci && npm run compile && npm prune --production', ['npm ci', 'npm run compile']],
  ])('RUN %s', (script, lines) => {
    const { build } = convert(`${NODE} | COPY . . | RUN ${script} | CMD x`);
    expect(build).toEqual(lines.map((line) => `/app: ${line}`));
  });

  test('a step gets its arguments, folder and shell', () => {
    const text = `${NODE} | ARG MODE=a | COPY . . | WORKDIR web | SHELL ["bash", "-c"] | RUN make $MODE | CMD x`;
    expect(convert(text)).toMatchObject({ build: ["/app/web: bash -c 'make $MODE'"], buildEnv: { MODE: 'a' } });
  });

  test.each([
    ['FROM python | COPY . /a | CMD uvicorn a:app --reload', true],
    ['FROM python | COPY . /a | CMD uvicorn a:app', false],
    ['FROM python | COPY . /a | ENV FLASK_DEBUG=1 | CMD flask run', true],
    ['FROM python | COPY . /a | ENTRYPOINT ["/a/entrypoint.sh"] | CMD ["python", "manage.py", "runserver"]', true],
    [`${NODE} | COPY . . | CMD npm run dev`, true],
    ['FROM nginx:alpine | COPY . /usr/share/nginx/html', true],
    ['FROM php:8-apache | COPY . .', true],
  ])('%s reloads itself: %s', (text, reloads) => {
    expect(convert(text, VITE).reloads).toBe(reloads);
  });
});

describe('several stages', () => {
  const GO = 'FROM golang AS build | WORKDIR /src';
  test.each([
    [
      'a Go program in scratch',
      `${GO} | COPY go.mod . | RUN go mod download | COPY *.go . | RUN go build -o /out/api .
      | FROM scratch | COPY --from=build /out/api /api | COPY pages /pages | ENV A=$(b) | ENTRYPOINT ["/api", "-d=/pages"]`,
      'go.mod main.go pages/a.html',
      {
        stage: 'build',
        paths: ['go.mod > go.mod', '*.go > .', 'pages > pages'],
        build: ['/src: go build -o /src/.bin/api .'],
        run: '/src: exec /src/.bin/api -d=/src/pages',
        env: { A: '$$(b)' },
        rebuildOn: ['/go.mod'],
      },
    ],
    [
      'bind mounts, and a program on the search path',
      `${GO} | RUN --mount=type=bind,source=go.mod,target=go.mod go mod download
      | RUN --mount=target=. --mount=type=cache,target=/c go build -o /bin/server .
      | FROM alpine | RUN apk add --no-cache tzdata | COPY --from=build /bin/server /bin/ | CMD ["server"]`,
      'go.mod main.go .git/HEAD',
      {
        root: '/src',
        build: ['/src: go build -buildvcs=false -o /src/.bin/server .'],
        run: '/src: exec /src/.bin/server',
      },
    ],
    [
      'a jar by a pattern',
      `FROM maven AS build | WORKDIR /b | COPY . . | RUN mvn package -DskipTests
      | FROM gcr.io/distroless/java21 | WORKDIR /app | COPY --from=build /b/target/*.jar app.jar | CMD ["app.jar"]`,
      'pom.xml src/A.java',
      { run: '/b: exec java -jar /b/target/*.jar', rebuildOn: ['/pom.xml'] },
    ],
    [
      "Spring Boot's layers",
      `FROM maven AS build | WORKDIR /b | COPY . . | RUN mvn package -DskipTests && java -Djarmode=layertools -jar target/a.jar extract
      | FROM eclipse-temurin | COPY --from=build /b/dependencies/ ./ | COPY --from=build /b/application/ ./ | CMD java JarLauncher`,
      'pom.xml src/A.java',
      { build: ['/b: mvn package -DskipTests'], run: '/b: exec java -jar target/a.jar' },
    ],
    [
      'a folder that .NET publishes',
      `FROM mcr.microsoft.com/dotnet/sdk:8.0 AS build | WORKDIR /s | COPY . . | RUN dotnet build | RUN dotnet publish -o /api
      | FROM mcr.microsoft.com/dotnet/aspnet:8.0 | WORKDIR /app | COPY --from=build /api . | ENTRYPOINT ["/app/api"]`,
      'a.csproj A.cs',
      { build: ['/s: dotnet publish -o /s/.bin/api'], run: '/s/.bin/api: exec /s/.bin/api/api', ports: [8080] },
    ],
    [
      'a program that a step copies',
      `FROM rust AS build | WORKDIR /s | COPY . . | RUN cargo build && cp target/debug/a /bin/a
      | FROM debian | COPY --from=build /bin/a /a | CMD ["/a"]`,
      'src/main.rs',
      { build: ['/s: mkdir -p /s/.bin && cargo build && cp -f target/debug/a /s/.bin/a'], run: '/s: exec /s/.bin/a' },
    ],
    [
      'TypeScript, started by a script',
      `FROM node AS build | WORKDIR /b | COPY . . | RUN npm run build
      | ${NODE} | COPY . . | COPY --from=build /b/dist dist | ENV NODE_ENV=production DATA=/app/dist/a | CMD ["npm", "start"]`,
      scripts({ build: 'tsc', start: 'node dist/main.js' }),
      {
        build: ['/b: npm run build'],
        run: '/b: exec npm start',
        env: { NODE_ENV: 'production' },
        runEnv: { DATA: '/b/dist/a' },
      },
    ],
    [
      'a static site in nginx',
      `FROM node AS build | WORKDIR /b | COPY . . | RUN npm ci && npm run build
      | FROM nginx | COPY --from=build /b/dist /usr/share/nginx/html`,
      VITE,
      {
        build: [],
        run: '/b: exec npm run dev -- --host 0.0.0.0 --port "$PORT" --strictPort',
        runEnv: { PORT: '80' },
        reloads: true,
        ports: [80],
      },
    ],
    [
      'a stage for development',
      `FROM python AS base | WORKDIR /a | COPY . . | FROM base AS dev | CMD flask --debug run | FROM base | EXPOSE 5000 | CMD b`,
      'app.py',
      { stage: 'dev', run: '/a: exec flask --debug run', ports: [5000] },
    ],
    [
      'one whose dev server moves to the port that is shipped',
      `FROM node AS dev | WORKDIR /a | COPY . . | CMD npm run dev | FROM nginx | COPY --from=dev /a /srv`,
      VITE,
      { stage: 'dev', run: expect.stringContaining('--port "$PORT"'), runEnv: { PORT: '80' } },
    ],
    [
      'not one that serves on another port',
      `FROM python AS base | COPY . /a | FROM base AS dev | EXPOSE 1 | CMD a | FROM base | EXPOSE 2 | CMD b`,
      'app.py',
      { stage: undefined, run: '/: exec b', ports: [2] },
    ],
    [
      'a server with its own sources, and a bundle from another stage',
      `FROM node AS web | WORKDIR /w | COPY web . | RUN npm run build
      | ${NODE} | COPY api . | COPY --from=web /w/dist static | CMD node a.js`,
      'web/a.js api/a.js api/package.json',
      { stage: undefined, paths: ['api > .'], rebuildOn: ['/web', '/api/package.json'] },
    ],
  ])('%s', (_, text, files, expected) => {
    expect(convert(text, files)).toMatchObject({ ...expected, problems: [] });
  });

  test('the final stage is what a deploy builds', () => {
    const text = `${GO} | COPY . . | RUN go build -o a | FROM scratch AS last | COPY --from=build /src/a / | CMD ["/a"] | FROM x`;
    const { devfile, reasons } = convert(text, 'main.go', { target: 'last', args: { A: 'b c' } });
    const dockerfile = (target) => ({ uri: 'Dockerfile', buildContext: '.', args: [target, '--build-arg=A=b c'] });
    expect(devfile.components).toMatchObject([
      { attributes: { 'dev.odo.keep-image-files': true }, container: { image: 'shop-app-dev' } },
      { name: 'image', image: { imageName: 'shop-app', autoBuild: false, dockerfile: dockerfile('--target=last') } },
      { image: { imageName: 'shop-app-dev', autoBuild: true, dockerfile: dockerfile('--target=build') } },
    ]);
    expect(devfile.commands.at(-1).apply).toEqual({ component: 'image', group: { kind: 'deploy', isDefault: true } });
    expect(reasons[0]).toMatch(/^The dev container is the stage "build".* ships the stage "last"/);
  });

  test('a server that the builder lacks gets a new image for each edit', () => {
    const text = 'FROM maven AS a | COPY . /b | RUN mvn package | FROM tomcat | COPY --from=a /b/a.war webapps/';
    expect(convert(text, 'A.java')).toMatchObject({
      stage: undefined,
      rebuildOn: ['*', '!/devfile.yaml'],
      problems: ['4: This stage\'s command cannot run in the stage "a", so each edit builds the image again.'],
    });
  });
});

test.each([
  ['HEALTHCHECK CMD true', 'HEALTHCHECK is left out.'],
  ['STOPSIGNAL SIGINT', 'STOPSIGNAL is left out: odo stops the application with SIGTERM.'],
  ['VOLUME /data', 'VOLUME is left out, so what is written there goes with the pod.'],
  ['COPY dist/a.bin .', 'The build context has no dist/a.bin, so the image cannot be built yet.'],
  ['RUN --mount=type=secret,id=a npm ci', 'This step gets no secret from odo.'],
  ['RUN pip install .', 'This step runs again after each edit, and writes outside the sources.'],
])('%s is named with its line', (line, message) => {
  expect(convert(`${NODE} | COPY . . | ${line} | CMD x`).problems).toEqual([`4: ${message}`]);
});

test('so are a missing command, packages of the final stage and the copy of node_modules', () => {
  expect(convert(`${NODE} | COPY . .`, 'a.js node_modules/b/index.js').problems).toEqual([
    '1: This stage has no CMD or ENTRYPOINT, so nothing is started.',
    "3: This copies your own node_modules over the image's.",
  ]);
  const text =
    'FROM gcc AS a | COPY . /s | RUN make | FROM debian | RUN apt install ffmpeg | COPY --from=a /s/a / | CMD /a';
  expect(convert(text, 'a.c').problems).toEqual(['5: The dev container lacks what this step does.']);
});

test("with no EXPOSE, Spring Boot's settings give the port, whatever the base image", () => {
  const files = {
    'pom.xml': '<project><parent><artifactId>spring-boot-starter-parent</artifactId></parent></project>',
    'src/main/java/A.java': '@SpringBootApplication class A { public static void main(String[] args) {} }',
    'src/main/resources/application.properties': 'server.port=8090',
  };
  expect(convert('FROM debian | COPY . /a | CMD java -jar a.jar', files).ports).toEqual([8090]);
});

test.each([
  ["CMD ['node', 'a.js']", 'The list of CMD is not valid JSON'],
  ['CMD [ "node", "a.js", ]', 'The list of CMD is not valid JSON'],
  ['ENTRYPOINT [node, a.js]', 'The list of ENTRYPOINT is not valid JSON'],
  ['RUN ["npm" "ci"]', 'The list of RUN is not valid JSON'],
  ['COPY --chwon=1 . .', 'COPY has no option --chwon.'],
  ['COPY --from=biuld /a /a', 'No stage is named "biuld"'],
  ['RUN [ "$A" = "b" ] && make', undefined],
  ['RUN [[ -f a ]] || make', undefined],
  ['COPY --link --from=busybox /a /a', undefined],
])('%s, which a parser accepts, gets the warning: %s', (line, message) => {
  const { problems } = convert(`FROM node AS build | COPY . /app | CMD x | ${line}`);
  expect(problems).toEqual(message ? [expect.stringContaining(`4: ${message}`)] : []);
});

test('a build argument that a build would expand is named', () => {
  const { problems } = convert(`${NODE} | ARG A B | COPY . . | CMD x`, 'a.js', { args: { A: 'a$HOME', B: '5$' } });
  expect(problems).toEqual([expect.stringMatching(/^3: The value of the build argument A /)]);
});

test.each([
  ['FROM nginx:1.27-alpine', ['/var/cache/nginx', '/run']],
  ['FROM node | FROM httpd', ['/usr/local/apache2/logs']],
  ['FROM nginx | RUN mkdir /run/php', ['/var/cache/nginx']],
  ['FROM nginxinc/nginx-unprivileged', []],
])('%s needs volumes at %j', (start, folders) => {
  expect(convert(`${start} | COPY . /srv/site`, 'index.html').writtenFolders).toEqual(folders);
});

test('a jar that is not built yet rebuilds the image once it is', () => {
  const text = 'FROM eclipse-temurin | COPY target/*.jar app.jar | CMD java -jar /app.jar';
  expect(convert(text, 'pom.xml').rebuildOn).toEqual(['/target/*.jar']);
});

test('a jar that is synced under the name that it has now is named', () => {
  const text = 'FROM eclipse-temurin | WORKDIR /opt/a | COPY target/*.jar app.jar | CMD java -jar app.jar';
  expect(convert(text, 'target/a-1.jar')).toMatchObject({
    root: '/opt/a',
    paths: ['target/a-1.jar > app.jar'],
    problems: ['3: The sync takes target/a-1.jar for target/*.jar, and will not follow a new name.'],
  });
});

test('the reasons keep the lines of a script apart', () => {
  const text = `${NODE} | COPY . . | RUN <<END\nset -e\nmake a &&\n  make b\nmake c\nEND | CMD x`;
  expect(convert(text, 'a.js package.json').reasons).toEqual([
    'Syncs the sources to /app, and keeps what the image has there.',
    'After each edit, runs `set -e; make a && make b; make c` in the container.',
    'Runs `x`, and restarts it after each edit.',
    'Builds the image again after an edit of the Dockerfile or package.json.',
  ]);
});

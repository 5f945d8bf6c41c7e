import { expect, test } from 'vitest';
import { fit } from './fit.js';

const artifact = (tag: string, id: string) => `<${tag}><artifactId>${id}</artifactId></${tag}>`;
const pom = (...parts: string[]) => `<project>${parts.join('\n')}</project>`;
const SPRING = [
  artifact('parent', 'spring-boot-starter-parent'),
  artifact('dependency', 'spring-boot-starter-web'),
  artifact('plugin', 'spring-boot-maven-plugin'),
].join('');
const DEVTOOLS = artifact('dependency', 'spring-boot-devtools');
const APP = 'package shop;\n@SpringBootApplication class App { public static void main(String[] a) {} }';
const PROPERTIES = 'src/main/resources/application.properties';
const spring = (more = '', files = {}) =>
  fit('java-maven', { 'pom.xml': pom(SPRING, more), 'src/main/java/shop/App.java': APP, ...files });

test('with DevTools an edit is compiled and the JVM stays; without, it is restarted', async () => {
  const fast = await spring(DEVTOOLS);
  expect([fast.hot.compile, fast.hot.run, fast.whenChanged.run]).toEqual([true, true, ['pom.xml']]);
  expect(fast.lines.compile).toMatch(
    /rm -rf target\/classes\/\* &&\n.*javac .* &&\ntouch target\/classes\/\.reloadtrigger$/,
  );
  expect(fast.lines.run).toMatch(/-Dserver\.port="\$PORT" .*trigger-file=\.reloadtrigger .* shop\.App$/);
  expect(fast.cmd).toBe('java -Dserver.port="$PORT" -jar target/*.jar');

  const plain = await spring(`<!-- ${DEVTOOLS} --><dependencyManagement>${DEVTOOLS}</dependencyManagement>`);
  expect([plain.hot.compile, plain.hot.run, plain.lines.run.includes('devtools')]).toEqual([false, false, false]);
});

test.each([
  [artifact('plugin', 'openapi-generator-maven-plugin'), {}],
  ['<annotationProcessorPaths></annotationProcessorPaths>', {}],
  ['', { [PROPERTIES]: 'info.version=@project.version@' }],
  ['', { 'src/main/kotlin/A.kt': '' }],
])('Maven compiles when javac would not do the same: %s %j', async (more, files) => {
  const { lines } = await spring(more, files);
  expect(lines.compile).toMatch(/\nmvn -B -q compile$/);
  expect(lines.run).toContain('-cp target/classes:');
});

test.each([
  [PROPERTIES, '#server.port=1\nserver.port = ${PORT:8200}'],
  [PROPERTIES, '%dev.quarkus.http.port=8200'],
  ['src/main/resources/application.yml', 'db:\n  port: 5432\nserver:\n  address: 0.0.0.0\n  port: 8200\n'],
])('the port is read from %s: %j', async (file, text) => {
  expect((await spring('', { [file]: text })).port).toBe(8200);
});

test('Quarkus runs in its dev mode, through the wrapper if there is one', async () => {
  const { lines, hot, cmd, env } = await fit('java-maven', {
    'pom.xml': pom(artifact('plugin', 'quarkus-maven-plugin')),
    mvnw: '',
    '.mvn/wrapper/maven-wrapper.properties': '',
  });
  expect(lines.run).toMatch(/^exec sh \.\/mvnw -B quarkus:dev -Dquarkus\.http\.host=0\.0\.0\.0 .* -Ddebug=false$/);
  expect([hot.run, lines.debug.split(' ').at(-1), env.MAVEN_USER_HOME]).toEqual([
    true,
    '-Ddebug="$DEBUG_PORT"',
    '/cache/wrapper',
  ]);
  expect(cmd).toContain('-jar target/quarkus-app/quarkus-run.jar');
});

test('of several modules, the one with the application runs', async () => {
  const { lines, warned } = await fit('java-maven', {
    'pom.xml': pom('<packaging>pom</packaging><module>lib</module><module>./web/</module><module>..</module>'),
    'lib/pom.xml': pom(),
    'web/pom.xml': pom(artifact('dependency', 'lib')),
    'web/src/main/java/shop/App.java': APP,
  });
  expect(lines.install).toContain('mvn -B -pl web -am -q compile dependency:build-classpath');
  expect(lines.run).toContain('-cp web/target/classes:"$(cat web/target/classpath)" shop.App');
  expect(warned).toBe('');
});

test("the pom's main class wins over the sources'", async () => {
  const { lines } = await fit('java-maven', {
    'pom.xml': pom('<app.main>b.B</app.main><mainClass>${app.main}</mainClass>'),
    'src/main/java/a/A.java': 'package a; class A { static void main(String[] x) {} }',
  });
  expect(lines.run).toMatch(/ b\.B$/);
});

test('with no main class, old jars are removed before the build', async () => {
  const { lines, warned } = await fit('java-maven', { 'pom.xml': pom('<java.version>25</java.version>') });
  expect(lines.build).toMatch(/^rm -rf target\/\*\.jar /);
  expect(warned).toMatch(/no class has a main method[^]*asks for Java 25/);
});

test('Gradle is warned about', async () => {
  expect((await fit('java-maven', { 'build.gradle.kts': '' })).warned).toContain('builds only with Maven');
});

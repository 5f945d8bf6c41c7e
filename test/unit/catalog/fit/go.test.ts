import { expect, test } from 'vitest';
import { fit } from './fit.js';

const MAIN = 'package main\nfunc main() {}\n';
const SERVER = 'package main\nfunc main() { http.ListenAndServe(":7100", nil) }\n';
const go = (files: object) => fit('go', { 'go.mod': 'module example.test/shop\n', ...files });

test.each([
  [{ 'main.go': SERVER, 'gen/gen.go': `//go:build ignore\n${MAIN}` }, '.', false],
  [{ 'cmd/api/main.go': SERVER, 'lib.go': 'package shop', 'x/main_test.go': MAIN }, './cmd/api', false],
  [{ 'cmd/migrate/main.go': MAIN, 'cmd/orders/main.go': SERVER }, './cmd/orders', true],
  [{ 'cmd/a/main.go': MAIN, 'cmd/shop/main.go': SERVER, 'examples/server/main.go': SERVER }, './cmd/shop', true],
  [{ 'cmd/x/main.go': SERVER, 'other/go.mod': '', 'other/server/main.go': SERVER }, './cmd/x', false],
])('%j builds %s', async (files, target, warns) => {
  const { lines, port, warned, text } = await go(files);
  expect([lines.build.split(' ').at(-1), port, warned.includes('programs')]).toEqual([target, 7100, warns]);
  expect(text('Dockerfile')).toContain(`-o /tmp/app ${target}\n`);
});

const LISTENER = { 'internal/web/web.go': 'package web\nfunc Run() { http.ListenAndServe(":7200", nil) }' };

test.each([
  ['flag.IntVar(&cfg.port, "port", 4000, "API port")', {}, 4000],
  ['flag.String("addr", ":4001", "address")', {}, 4001],
  ['getenv("PORT", "4002")', {}, 4002],
  ['const listenAddr = ":4003"', {}, 4003],
  ['const defaultPort = 4004', {}, 4004],
  ['port = "4005"', {}, 4005],
  ['http.Server{\n  Handler: mux,\n  Addr: "localhost:4006",\n}', {}, 4006],
  ['redis.Options{Addr: "localhost:6379"}; r.Run(":4007")', {}, 4007],
  ['redis.Options{Addr: "localhost:6379"}; dbPort := 5432', {}, 8080],
  ['const port = 5432\nhttp.ListenAndServe(":4008", nil)', {}, 4008],
  ['web.Run()', LISTENER, 7200],
  ['web.Run(); serve(os.Getenv("PORT"))', LISTENER, 8080],
])('%j with %j listens on %i', async (source, files, port) => {
  expect((await go({ 'main.go': `package main\n${source}\n`, ...files })).port).toBe(port);
});

test('the debugger runs the program that the build made', async () => {
  const { lines } = await go({ 'main.go': MAIN });
  expect(lines.build).toContain("-gcflags='./...=-N -l' -o .bin/app");
  expect(lines.debug).toMatch(/^exec dlv exec \.bin\/app /);
});

test.each(['vendor/modules.txt', 'go.work'])('go.sum is not updated beside %s', async (file) => {
  expect((await go({ 'main.go': MAIN })).lines.build).toContain('-mod=mod');
  expect((await go({ 'main.go': MAIN, [file]: '' })).lines.build).not.toContain('-mod=mod');
});

test('the image has the templates, and the C library if a dependency needs it', async () => {
  const files = { 'main.go': MAIN, 'templates/a.html': '', 'config/config.go': 'package config' };
  expect((await go(files)).text('Dockerfile').match(/src\/\w+ \/\w+/g)).toEqual(['src/templates /templates']);
  const withSqlite = await go({ ...files, 'go.mod': 'module a\nrequire github.com/mattn/go-sqlite3 v1.0.0' });
  expect(withSqlite.text('Dockerfile')).not.toMatch(/scratch|CGO_ENABLED/);
});

test('a library is warned about', async () => {
  expect((await go({ 'lib.go': 'package shop' })).warned).toContain('no `main` package');
});

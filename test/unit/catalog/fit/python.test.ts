import { expect, test } from 'vitest';
import { fit } from './fit.js';

const PYTHON = '"$VENV/bin/python"';
const LISTEN = '--host 0.0.0.0 --port "$PORT"';
const flask = (target: string) =>
  `env FLASK_APP=${target} FLASK_DEBUG=1 ${PYTHON} -m flask run --no-debugger ${LISTEN}`;
const uvicorn = (target: string) => `${PYTHON} -m uvicorn ${target} ${LISTEN} --reload`;
const FLASK = 'app = Flask(__name__)\n';
const FACTORY = 'def create_app(config=None):\n    app = Flask(__name__)\n    return app\n';
const PROJECT = '[project]\nname = "my-api"\ndependencies = ["flask"]\n';

test.each([
  [{ 'app.py': FLASK }, flask('app:app'), ''],
  [{ 'shop/__init__.py': FACTORY }, flask("'shop:create_app()'"), ''],
  [{ 'shop/__init__.py': FACTORY, 'wsgi.py': 'application = create_app("dev")' }, flask('wsgi:application'), ''],
  [{ 'tests/app.py': FLASK, 'src/shop/__init__.py': '', 'src/shop/web.py': FLASK }, flask('shop.web:app'), ':src'],
  [{ 'manage.py': 'from flask.cli import FlaskGroup', 'app.py': FLASK }, flask('app:app'), ''],
  [{ 'main.py': 'v1 = FastAPI()\napp: FastAPI = fastapi.FastAPI(\n)' }, uvicorn('main:app'), ''],
  [{ 'app/main.py': 'from .routes import r\napi = FastAPI()' }, uvicorn('app.main:api'), ''],
  [{ 'back-end/app/main.py': 'from app.db import x\napp = FastAPI()' }, uvicorn('app.main:app'), ':back-end'],
  [{ 'api/main.py': 'import models\napp = Litestar()' }, uvicorn('main:app'), ':api'],
  [{ 'main.py': 'def make() -> Starlette:\n    return Starlette()' }, uvicorn('main:make --factory'), ''],
  [{ 'site/manage.py': '' }, `${PYTHON} site/manage.py runserver "0.0.0.0:$PORT"`, ':site'],
])('%j is served, reloading', async (files, line, root) => {
  const { lines, hot, env, warned } = await fit('python', { 'requirements.txt': 'some', ...files });
  expect([lines.run, hot.run, env.PYTHONPATH, warned]).toEqual([
    `exec ${line}`,
    true,
    `/cache/venv/packages${root}`,
    '',
  ]);
  expect([lines.debug.includes(' --reload'), hot.debug]).toEqual([false, false]);
});

test.each([
  [{ 'main.py': '', 'app.py': '' }, 'python3 main.py'],
  [{ 'bot/__init__.py': '', 'bot/__main__.py': '' }, 'python3 -m bot'],
  [{ 'util.py': '', 'work.py': 'if __name__ == "__main__": pass' }, 'python3 ./work.py'],
  [{ 'pyproject.toml': `${PROJECT}[project.scripts]\nx = "a.cli:go"` }, `${PYTHON} -c 'from a.cli import go; go()'`],
])('%j is a script that odo restarts', async (files, line) => {
  const { lines, hot } = await fit('python', files);
  expect([lines.run, hot.run]).toEqual([`exec ${line}`, false]);
});

test.each([
  [
    { 'requirements.txt': 'Flask==3', 'requirements-dev.txt': '' },
    '-r requirements.txt -r requirements-dev.txt',
    'requirements*.txt',
  ],
  [
    { 'requirements/base.txt': 'flask', 'requirements/local.txt': '-r base.txt' },
    '-r requirements/local.txt',
    'requirements/*.txt',
  ],
  [{ 'pyproject.toml': PROJECT, 'requirements.txt': '# none' }, '-r "$VENV/requirements.txt"', 'pyproject.toml'],
  [
    { 'pyproject.toml': `${PROJECT}[build-system]\nrequires = []`, 'src/my_api/__init__.py': '' },
    '-e .',
    'pyproject.toml',
  ],
  [{ 'pyproject.toml': PROJECT, 'uv.lock': '' }, 'uv" sync --compile-bytecode --inexact', 'uv.lock'],
  [
    { 'pyproject.toml': '[tool.poetry.dependencies]\nflask = "3"' },
    'poetry" install --no-root --compile',
    'poetry.lock',
  ],
  [{ Pipfile: '[packages]\nflask = "*"' }, 'pipenv" install --dev', 'Pipfile'],
  [{}, '--disable-pip-version-check flask', 'requirements*.txt'],
])('%j is installed with `%s`', async (files, ending, watched) => {
  const { lines, whenChanged } = await fit('python', { 'app.py': FLASK, ...files });
  expect(lines.install.split('\n').at(-2).slice(-ending.length)).toBe(ending);
  expect(whenChanged.install).toContain(watched);
});

test('a server that the project does not declare is installed too', async () => {
  const api = await fit('python', { 'requirements.txt': 'fastapi\nuvicorn-worker', 'main.py': 'app = FastAPI()' });
  expect(api.lines.install).toContain('version-check uvicorn\n');

  const site = await fit('python', { 'requirements.txt': 'Django>=5', 'manage.py': '', 'shop/wsgi.py': '' });
  expect(site.lines.install).not.toMatch(/gunicorn|django/);
  expect(site.text('Dockerfile')).toContain('version-check gunicorn\n');
  expect(site.cmd).toBe(`${PYTHON} -m gunicorn --bind "0.0.0.0:$PORT" shop.wsgi`);
  expect(site.syncBack).toEqual(['**/migrations/*.py']);
});

test.each([
  [`${FLASK}db = connect(host="db", port=5432)\napp.run(host="0.0.0.0", port=5001)`, 5001],
  [`${FLASK}db = connect(\n    host="db",\n    port=5432,\n)`, 8080],
  ['PORT = 7001', 7001],
  ['ThreadingHTTPServer(("", 7003), Handler).serve_forever()', 7003],
  ["make_server('0.0.0.0', 7004, app)", 7004],
  ['sock.listen(1024)\napp.listen(7005)', 7005],
  ['serve(app, host="0.0.0.0", port=7006)', 7006],
  ['port = int(os.getenv("PORT", "7002"))', 7002],
])('%j listens on %i', async (source, port) => {
  expect((await fit('python', { 'app.py': source })).port).toBe(port);
});

test('a virtual environment in the project is ignored, and is not searched', async () => {
  const { ignore, warned } = await fit('python', { 'util.py': '', 'env/pyvenv.cfg': '', 'env/lib/app.py': FLASK });
  expect(ignore).toEqual(['__pycache__', '.venv', '/env']);
  expect(warned).toContain('Could not tell how the application starts');
});

test.each([
  ['    db.create_all()\n    app.run()', true],
  ['    port = int(x)\n    app.run(port=port)', false],
])('the main block %j is warned about: %s', async (block, warns) => {
  const { warned } = await fit('python', { 'app.py': `${FLASK}if __name__ == "__main__":\n${block}` });
  expect(warned.includes('does not run')).toBe(warns);
});

test.each([
  ["['.example.test', '127.0.0.1']", true],
  ["[\n    'example.test',  # not localhost\n]", true],
  ['[]', false],
  ["['*']", false],
  ["['example.test', 'localhost']", false],
  ["['example.test'] + MORE", false],
  ["['example.test']\nALLOWED_HOSTS.append(host)", false],
  ["env.list('HOSTS')", false],
])('ALLOWED_HOSTS = %j is warned about: %s', async (value, warns) => {
  const { warned } = await fit('python', { 'manage.py': '', 'shop/settings.py': `ALLOWED_HOSTS = ${value}\n` });
  expect(warned.includes('ALLOWED_HOSTS in shop/settings.py')).toBe(warns);
});

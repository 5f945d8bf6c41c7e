import { joinWords, pathWord, word } from '../recipe.js';
import type { Application, WebApplication } from './application.js';

/** How an application is served. Each command is the arguments of `python`. */
export interface PythonServer {
  /** Such as "Django's development server". Absent if odo has to restart the application. */
  reloader?: string;
  env?: string;
  dev: string;
  /** The debugger stays attached only to a single process, so this one has no reloader. */
  debug: string;
  production: string;
  /** The packages that these commands need. */
  packages: string[];
  productionPackages: string[];
}

const LISTEN = '--host 0.0.0.0 --port "$PORT"';
const gunicorn = (target: string): string => `-m gunicorn --bind "0.0.0.0:$PORT" ${word(target)}`;

function webServer({ kind, framework, module, name, isFactory }: WebApplication): PythonServer {
  const own = framework.toLowerCase();
  if (kind === 'asgi') {
    const command = joinWords('-m uvicorn', pathWord(`${module}:${name}`), isFactory && '--factory', LISTEN);
    const packages = [own, 'uvicorn'];
    const dev = `${command} --reload`;
    return { reloader: 'Uvicorn', dev, debug: command, production: command, packages, productionPackages: packages };
  }
  const target = `${module}:${name}${isFactory ? '()' : ''}`;
  const production = gunicorn(target);
  const productionPackages = [own, 'gunicorn'];
  if (kind === 'wsgi') {
    const dev = `${production} --reload`;
    return {
      reloader: 'Gunicorn',
      dev,
      debug: production,
      production,
      packages: productionPackages,
      productionPackages,
    };
  }
  // Flask's debugger would offer a Python prompt to whoever reaches the port.
  const dev = `-m flask run --no-debugger ${LISTEN}`;
  return {
    reloader: "Flask's development server",
    // Unlike --app and --debug, the variables also work before Flask 2.2.
    env: `FLASK_APP=${word(target)} FLASK_DEBUG=1`,
    dev,
    debug: `${dev} --no-reload`,
    production,
    packages: [own],
    productionPackages,
  };
}

export function serverFor(application: Application): PythonServer {
  const file = pathWord(application.file);
  switch (application.kind) {
    case 'django': {
      const dev = `${file} runserver "0.0.0.0:$PORT"`;
      const debug = `${dev} --noreload`;
      const { wsgiModule } = application;
      return {
        reloader: "Django's development server",
        dev,
        debug,
        production: wsgiModule ? gunicorn(wsgiModule) : debug,
        packages: ['django'],
        productionPackages: ['django', ...(wsgiModule ? ['gunicorn'] : [])],
      };
    }
    case 'streamlit': {
      const command = `-m streamlit run ${file} --server.address 0.0.0.0 --server.port "$PORT" --server.headless true`;
      const dev = `${command} --server.runOnSave true`;
      const packages = ['streamlit'];
      return { reloader: 'Streamlit', dev, debug: dev, production: command, packages, productionPackages: packages };
    }
    case 'script': {
      const command = application.args.map(word).join(' ');
      return { dev: command, debug: command, production: command, packages: [], productionPackages: [] };
    }
    default:
      return webServer(application);
  }
}
